"""What an examination report says of the employer, the premises and the examiner."""

from typing import Self

from pydantic import Field, model_validator

from domain.model import Id, Label, Model
from domain.names import name_key
from services.plant.core.settings import Section
from services.plant.core.tx import Tx

MOST_EXAMINERS = 50


class Examiner(Model):
    user: Id = Field(description="The name that they sign in with, or their token's name.")
    name: Label = Field(default="", description="Their full name.")
    address: Label = ""
    qualifications: Label = ""
    employer: Label = Field(default="", description="Its name and address, or 'self-employed'.")


class ReportDetails(Model):
    employer: Label = Field(default="", description="The name and address of whom examinations are made for.")
    premises: Label = Field(default="", description="The address at which they are made.")
    examiners: tuple[Examiner, ...] = Field(default=(), max_length=MOST_EXAMINERS)

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len({name_key(one.user) for one in self.examiners}) < len(self.examiners):
            raise ValueError("an examiner is listed twice")
        return self


REPORT_DETAILS = Section("report_details", ReportDetails)


def details_for(tx: Tx, user: str) -> ReportDetails:
    """With this examiner alone."""
    details = REPORT_DETAILS.read(tx)
    own = tuple(one for one in details.examiners if name_key(one.user) == name_key(user))
    return details.model_copy(update={"examiners": own})
