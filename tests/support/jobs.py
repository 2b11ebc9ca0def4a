from services.plant.core.jobs import due_jobs, run_job
from workers.jobs import JOBS


def run_due_jobs(plant):
    """Runs the outbox's jobs in this process, for tests of use cases. End-to-end tests use `stack`."""
    while True:
        with plant.reading() as tx:
            job_ids = due_jobs(tx)
        if not job_ids:
            return
        for job_id, _kind in job_ids:
            run_job(plant, job_id, JOBS)
