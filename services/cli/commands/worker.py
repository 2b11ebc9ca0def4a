import runpy


def command() -> None:
    """Run a Celery worker, as the LIFTGATE_* variables say."""
    runpy.run_module("workers", run_name="__main__")
