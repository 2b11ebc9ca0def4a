"""The table in which the baselines commit one row at a time, through the product's own connections."""

from sqlalchemy import Column, Integer, MetaData, Table, Text, func, select

from services.plant.core.plant import Plant

ROWS = Table("baseline_rows", MetaData(), Column("id", Integer, primary_key=True), Column("text", Text))


def count_rows(plant: Plant) -> int:
    with plant.database.reader.connect() as connection:
        return connection.scalar(select(func.count()).select_from(ROWS))
