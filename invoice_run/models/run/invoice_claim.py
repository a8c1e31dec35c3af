from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from ...rules.periods import Span
from ..chunked_job import racing
from ..guarded_fields_mixin import INVOICING, require_group


class InvoiceClaim(models.Model):
    """The ledger: one live row for each (record, period) that must not be billed again.

    Nobody has the right to write it, so the code that keeps it uses sudo.
    """

    _name = "invoice.claim"
    _description = "Billed Period"
    _order = "date_start desc, id desc"
    _rec_name = "key"

    source = fields.Char(required=True, help="The model of the source that bills the record.")
    res_model = fields.Char("Record Model", required=True)
    res_id = fields.Many2oneReference("Record", model_field="res_model", required=True)
    key = fields.Char(required=True, help="Names the period among those of the record.")
    company_id = fields.Many2one("res.company", required=True, ondelete="cascade")
    date_start = fields.Date("From")
    date_end = fields.Date("To")
    kind = fields.Selection(
        [
            ("invoice", "Invoiced"),
            ("ordered", "Ordered"),
            ("skipped", "Skipped"),
            ("paused", "Paused"),
            ("earlier", "Billed earlier"),
        ],
        "Outcome",
        required=True,
        default="invoice",
    )
    move_id = fields.Many2one("account.move", "Invoice", index="btree_not_null", ondelete="cascade")
    live = fields.Boolean(default=True, help="Off while the invoice is cancelled.")
    note = fields.Char()
    is_credited = fields.Boolean(help="For a pause: its days that were invoiced are given back.")
    was_closed = fields.Boolean(help="For a pause: the subscription had ended, and came back.")
    end_proration = fields.Char(
        help="The rule of the ending that cut this period, or that this pause follows."
    )
    counts_until = fields.Date(
        help="The later days were credited before the customer came back, and are billed anew."
    )

    _paused = models.Index("(res_id) WHERE kind = 'paused'")
    _billed_once = models.UniqueIndex(
        "(res_model, res_id, key) WHERE live", "This period is already billed."
    )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        with racing(self.env):
            return super().create(vals_list)

    @api.model
    def _held(self, res_model: str, res_ids: list[int], keys: list[str]) -> dict[Any, Self]:
        """The live claims among these records and keys, by (record id, key)."""
        claims = self.search_fetch(
            [
                ("res_model", "=", res_model),
                ("res_id", "in", res_ids),
                ("key", "in", keys),
                ("live", "=", True),
            ]
        )
        return {(claim.res_id, claim.key): claim for claim in claims}

    def _days_held(self) -> list[Span]:
        """For each claim, the days that it keeps from being billed, if any."""
        spans = (Span(one.date_start, one.counts_until or one.date_end) for one in self)
        return [span for span in spans if span.start <= span.end]

    def _describe(self) -> str:
        """Why the period is not billed again, for an accountant."""
        self.ensure_one()
        if self.move_id:
            return self.env._("Already billed by %(invoice)s.", invoice=self.move_id.display_name)
        return self.note or self.env._("Skipped on purpose.")

    def _set_live(self, live: bool) -> None:
        for name, claims in (
            self.filtered(lambda claim: claim.live != live).grouped("source").items()
        ):
            if name not in self.env:  # its addon was uninstalled
                claims.live = False
                continue
            source = self.env[name]
            if live:
                claims._retake(source)
            else:
                claims.live = False
                claims.flush_recordset()
            source._claims_changed(claims)

    def _retake(self, source: models.AbstractModel) -> None:
        for claim in self:
            if rival := source._find_rival(claim):
                raise UserError(
                    self.env._(
                        "%(invoice)s cannot go back to draft: its period has been billed or "
                        "skipped since it was cancelled. %(reason)s",
                        invoice=claim.move_id.display_name,
                        reason=rival._describe(),
                    )
                )
            with racing(self.env):
                claim.live = True

    def action_release(self) -> None:
        """Take back a skip or a pause, so that its days are billed after all."""
        require_group(self.env, INVOICING)
        self.check_access("read")
        if self.move_id:
            raise UserError(self.env._("To bill this period again, cancel its invoice."))
        claims = self.sudo()
        claims._set_live(False)
        claims.unlink()
