"""A fast, offline FHIR profile validator for HL7's Evidence Based Medicine guide.

>>> from ebm_validate import Validator
>>> report = Validator().validate({"resourceType": "Evidence", "status": "active"})
>>> report["valid"]
False
"""

from ._native import Error, __version__
from ._types import Converted, Edit, Fix, Fixed, Imported, Issue, Report, Resource, Severity
from ._validator import Validator

__all__ = [
    "Converted",
    "Edit",
    "Error",
    "Fix",
    "Fixed",
    "Imported",
    "Issue",
    "Report",
    "Resource",
    "Severity",
    "Validator",
    "__version__",
]
