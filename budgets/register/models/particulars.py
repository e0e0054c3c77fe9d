"""What a decision records for the report, beside the calculation.

Stored rows never change, so a key that is added later is `NotRequired`.
"""

from typing import NotRequired

from typing_extensions import TypedDict


class LaboratoryParticulars(TypedDict):
    """The laboratory's fields."""

    name: str
    accreditation_number: str
    address: str
    uncertainty_procedure: str
    report_languages: str
    logo_id: int | None
    closing_sentence: str
    closing_sentence_kk: str
    closing_sentence_en: str
    is_demo: bool


class ProcedureParticulars(TypedDict):
    """The procedure's fields, without its CMC."""

    code: str
    name: str
    standard: str
    object: str
    range: str
    area: str
    empirical: bool
    includes_sampling: bool
    review_months: int


class EvidenceAuthor(TypedDict):
    """A person, and the names of the evidence that they entered and corrected."""

    person: str
    entered: list[str]
    corrected: list[str]


class SeriesPerformance(TypedDict):
    """The last year of a QC series."""

    name: str
    unit: str
    dates: str
    n: int
    # None for a series of pairs.
    mean: float | None
    s: float
    # A count of results.
    out_of_control: int


class RoundPerformance(TypedDict):
    """A proficiency round, with its scores."""

    name: str
    unit: str
    result: float
    assigned: float
    z: float | None
    # With this budget's U. None where the budget does not cover the round.
    en: float | None


class TrackRecord(TypedDict):
    """How a procedure has performed in its QC and its proficiency rounds."""

    qc: list[SeriesPerformance]
    rounds: list[RoundPerformance]


class Particulars(TypedDict):
    """What a report says around the calculation."""

    laboratory: LaboratoryParticulars
    procedure: ProcedureParticulars
    prepared_by: list[str]
    # Not in the first release's decisions.
    evidence_by: NotRequired[list[EvidenceAuthor]]
    standing: TrackRecord
    # Only in an approval.
    approved_by: NotRequired[str]
