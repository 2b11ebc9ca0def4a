"""How a process finds the other parts: `LIFTGATE_*` variables."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from domain.errors import BadInput, Fault

Port = Annotated[int, Field(ge=1, le=65535)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LIFTGATE_", frozen=True, env_ignore_empty=True)

    data: Path = Path("liftgate-data")
    database_url: SecretStr | None = None
    redis_url: SecretStr = SecretStr("redis://127.0.0.1:6379/0")
    host: str = "127.0.0.1"
    port: Port = 8000
    mqtt_host: str = "127.0.0.1"
    mqtt_port: Port = 1883
    mqtt_port_v5: Port | None = None
    """Set by `liftgate up` for the embedded broker, which has a port for each version."""
    mqtt_username: str | None = None
    mqtt_password: SecretStr | None = None
    mqtt_client_id: str = "liftgate-ingest"
    mqtt_tls: bool = False
    mqtt_ca_file: Path | None = None
    # Where sensors reach the broker. These are only shown, to an admin.
    sensors_host: str | None = None
    sensors_port: Port = 1883
    sensors_port_v5: Port | None = None
    sensors_username: str | None = None
    sensors_password: SecretStr | None = None
    api_processes: int = Field(default=1, ge=1, le=64)
    trusted_proxies: str = "127.0.0.1"
    demo: bool = False
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @property
    def database(self) -> str:
        if self.database_url is not None:
            return self.database_url.get_secret_value()
        return f"sqlite:///{self.data.resolve() / 'liftgate.db'}"


def load_settings(data: Path | None = None) -> Settings:
    """The environment's settings, with the data folder of a `--data` flag if one was given."""
    try:
        return Settings() if data is None else Settings(data=data)
    except ValidationError as error:
        faults = BadInput.of(error).faults
        raise BadInput(faults=[Fault(f"LIFTGATE_{f.field.upper()}", f.message) for f in faults]) from None
