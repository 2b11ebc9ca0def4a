from services.cli.opening import opened_plant
from services.logs import configure_logging
from services.runtime.web import serve
from services.settings import load_settings


def command() -> None:
    """Serve the API and the pages, as the LIFTGATE_* variables say."""
    settings = load_settings()
    configure_logging("api", settings.log_level)
    # Opened here first, so that a wrong database ends in one clear line and not in each process's traceback.
    with opened_plant(None):
        pass
    serve(settings)
