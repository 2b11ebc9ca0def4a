import shutil
import subprocess

import pytest
from kombu.exceptions import OperationalError

from services.runtime.queue import make_celery
from services.settings import Settings
from tests.support.lone_server import LoneServer
from tests.support.stack import free_port


@pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs Redis and openssl"
)
def test_over_tls_celery_trusts_only_the_right_certificate_for_the_right_name(tmp_path):
    def connect(address):
        with make_celery(Settings(redis_url=f"rediss://{address}")).connection_for_write() as connection:
            return connection.ensure_connection(max_retries=0).connected

    port, key, certificate = free_port(), tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=redis"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", *request.split(), *files], check=True, capture_output=True)
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    server = ["redis-server", *options.split(), "--dir", tmp_path]
    with LoneServer([*server, "--tls-cert-file", certificate, "--tls-key-file", key], port):
        assert connect(f"127.0.0.1:{port}/0?ssl_ca_certs={certificate}")
        for address in (f"127.0.0.1:{port}/0", f"localhost:{port}/0?ssl_ca_certs={certificate}"):
            with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
                connect(address)
