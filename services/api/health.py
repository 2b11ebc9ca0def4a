"""The health check, which needs no token and tells nothing of the plant."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from services.plant.upkeep.health import PARTS, parts_well
from services.store.outages import STORE_FAILURES

router = APIRouter(tags=["operation"], generate_unique_id_function=lambda route: route.name)


class Health(BaseModel):
    healthy: bool
    parts: dict[str, bool]


@router.get("/healthz", responses={503: {"model": Health}})
def health(request: Request, response: Response) -> Health:
    """200 while the database answers, ingest is storing, a worker takes jobs, and the clock is not behind."""
    try:
        with request.app.state.plant.reading() as tx:
            parts = {"database": True, **parts_well(tx)}
    except STORE_FAILURES:
        parts = dict.fromkeys(("database", *PARTS), False)
    healthy = all(parts.values())
    response.status_code = 200 if healthy else 503
    return Health(healthy=healthy, parts=parts)
