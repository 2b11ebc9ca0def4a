"""A worker process. Threads keep it small, and let a short job pass a long one; for more cores run more."""

from workers.app import app, plant

plant()
app.worker_main(
    [
        "--quiet",
        "worker",
        "--pool=threads",
        "--concurrency=4",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]
)
