"""The product's API with one more route, which checks the token and the role, and writes one row.

python -m benchmarks.baselines.one_row_route PORT
"""

import sys

import uvicorn
from fastapi import Response

from benchmarks.baselines.one_row import ROWS
from domain.model import Label, Model
from services.api.app import create_api
from services.api.guard import MayLift, api_router
from services.plant.core.tx import Tx
from services.plant.wiring import open_plant
from services.settings import load_settings

router = api_router("baseline")


class Row(Model):
    text: Label


@router.post("/rows", status_code=201)
def post_row(row: Row, call: MayLift) -> Response:
    def write(tx: Tx) -> Row:
        tx.db.connection().execute(ROWS.insert(), {"text": row.text})
        return row

    return call.write(write)


settings = load_settings()
app = create_api(open_plant(settings.database), settings)
app.include_router(router)
uvicorn.run(app, host="127.0.0.1", port=int(sys.argv[1]), log_level="warning", timeout_keep_alive=75)
