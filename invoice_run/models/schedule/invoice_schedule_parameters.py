from typing import Any

from odoo import Command, api, models
from odoo.exceptions import ValidationError

from ...rules.run_parameters import PERIOD_FIELDS, READERS, ParameterError, parse


class InvoiceScheduleParameters(models.AbstractModel):
    """Reads `Name = value` lines for a schedule, and says what is wrong with them."""

    _name = "invoice.schedule.parameters"
    _description = "Parameters of a Schedule"

    @api.model
    def _reading(self, read: Any, text: Any) -> Any:
        try:
            return read(str(text or ""))
        except ParameterError as error:
            raise ValidationError(self._explain(error)) from error

    @api.model
    def _explain(self, error: ParameterError) -> str:
        name = error.name
        if error.fault == "line":
            return self.env._("“%(line)s” is not of the form “Name = value”.", line=name)
        if error.fault == "name":
            return self.env._(
                "“%(name)s” is not a parameter. Use %(all)s.", name=name, all=list(READERS)
            )
        if error.fault == "twice":
            return self.env._("%(name)s is given twice, with different values.", name=name)
        expected = {
            "Interval": self.env._(
                "Write up to ten years as 10d, 2w or -3m, or a day range such as 16-31."
            ),
            "Alignment": self.env._("Write previous, current or next."),
            "ShiftDays": self.env._("Write a whole number of days, 3660 at most either way."),
            "StartOfWeek": self.env._("Write a number from 1 (Monday) to 7 (Sunday)."),
            "InvoiceDate": self.env._("Write start or end and a number of days, such as end-5."),
        }
        return self.env._(
            "%(name)s cannot be “%(value)s”. %(hint)s",
            name=name,
            value=error.value,
            hint=expected.get(name, ""),
        )

    @api.model
    def _pasted_values(self, text: str, company: models.Model) -> dict[str, Any]:
        values: dict[str, Any] = {}
        schedules = self.env["invoice.schedule"]
        for name, value in self._reading(parse, text).items():
            if name in PERIOD_FIELDS:
                values[PERIOD_FIELDS[name]] = str(value) if name == "StartOfWeek" else value
            elif name in schedules._filter_fields():
                field, kind = schedules._filter_fields()[name]
                filters = self.env["invoice.run.filter"]._named(kind, value, name, company)
                single = schedules._fields[field].type == "many2one"
                values[field] = filters.id if single else [Command.set(filters.ids)]
            else:
                raise ValidationError(self.env._("%(name)s needs the Usage addon.", name=name))
        return values | {"period_mode": "parameters"} if values else {}

    @api.model
    def _with_pasted(self, vals: dict[str, Any], company: models.Model) -> dict[str, Any]:
        vals = dict(vals)
        company = company.browse(vals.get("company_id")) or company
        return vals | self._pasted_values(vals.pop("parameters", ""), company)
