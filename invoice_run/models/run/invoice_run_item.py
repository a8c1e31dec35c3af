from collections.abc import Mapping
from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from ...remedies import missing_right
from ..guarded_fields_mixin import INVOICING, require_group

Identity = tuple[str, int, str]

TRANSITIONS = {
    "pending": {"billed", "skipped", "failed"},
    "failed": {"pending", "skipped"},  # it is retried, or another run has billed it
    "billed": {"skipped"},  # its draft is discarded
    "skipped": set(),
}


class InvoiceRunItem(models.Model):
    """One invoice that a run is to make, and what became of it."""

    _name = "invoice.run.item"
    _inherit = ["state.transitions.mixin", "send.state.mixin"]
    _description = "Invoice Run Result"
    _order = "id"

    run_id = fields.Many2one("invoice.run", required=True, index=True, ondelete="cascade")
    company_id = fields.Many2one("res.company", required=True)
    source = fields.Char(required=True, help="The model of the source that bills the record.")
    res_model = fields.Char("Record Model", required=True)
    res_id = fields.Many2oneReference("Record", model_field="res_model", required=True)
    key = fields.Char(required=True)
    name = fields.Char("Billed For")
    partner_id = fields.Many2one("res.partner", "Customer")
    date_start = fields.Date("From")
    date_end = fields.Date("To")
    delivery = fields.Selection(
        [("draft", "Leave in draft"), ("post", "Post"), ("send", "Post and send")],
        required=True,
        default="draft",
    )
    mail_template_id = fields.Many2one("mail.template")
    task = fields.Selection([("bill", "Bill"), ("post", "Post"), ("discard", "Discard")])
    state = fields.Selection(
        [
            ("pending", "Waiting"),
            ("billed", "Billed"),
            ("skipped", "Skipped"),
            ("failed", "Failed"),
        ],
        "Result",
        required=True,
        default="pending",
    )
    reason = fields.Text()
    remedy = fields.Json(prefetch=False, help="What opens the place where its failure is mended.")
    move_id = fields.Many2one("account.move", "Invoice", index="btree_not_null")
    move_state = fields.Selection(related="move_id.state", string="Invoice Status")
    currency_id = fields.Many2one(related="move_id.currency_id")
    amount_total = fields.Monetary(related="move_id.amount_total")
    schedule_id = fields.Many2one("invoice.schedule", index="btree_not_null")
    invoice_date = fields.Date(help="Schedules that share a run may date their invoices apart.")
    category_id = fields.Many2one("sale.subscription.category")
    reader_id = fields.Many2one("res.users", "Read As")

    _queued = models.Index("(run_id, id) WHERE task IS NOT NULL")
    _not_billed = models.Index("(res_model, res_id, key) WHERE state != 'billed'")

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        return TRANSITIONS

    @api.model
    def _identity(self, due: Mapping[str, Any]) -> Identity:
        return due["res_model"], due["res_id"], due["key"]

    @api.model
    def _matching(self, dues: Any, domain: list[Any]) -> dict[Identity, Self]:
        """The items in `domain` that stand for the same periods as `dues` (values or items)."""
        wanted = {self._identity(due) for due in dues}
        if not wanted:
            return {}
        res_models, res_ids, _keys = map(set, zip(*wanted, strict=True))
        found = self.search_fetch(
            [("res_model", "in", list(res_models)), ("res_id", "in", list(res_ids)), *domain]
        )
        return {key: items for key, items in found.grouped(self._identity).items() if key in wanted}

    def _invoice_date(self) -> date:
        fixed = self.invoice_date if self.run_id.scope_key else self.run_id.invoice_date
        return fixed or self.company_id._billing_today()

    def _queue(self) -> None:
        self.write({"state": "pending", "task": "bill", "reason": False})

    def _skip(self, reason: str) -> None:
        self.write({"state": "skipped", "reason": reason})

    def _remark(self, text: str) -> None:
        """Something that a person should know of an invoice that was made all the same."""
        for item in self:
            item.reason = f"{item.reason}\n{text}" if item.reason else text

    def _remark_replaced(self, names: list[str] | None) -> None:
        if names:
            self._remark(self.env._("Archived, and replaced: %(names)s.", names=names))

    def _task_failed(self, task: str, reason: str) -> None:
        if task == "bill":
            self.write({"state": "failed", "reason": reason})
        else:
            self.reason = self.env._("Still a draft: %(cause)s", cause=reason)

    # Billing

    def _task_bill(self) -> None:
        # Field tracking costs several queries an invoice; one note says where each came from.
        items = self.with_context(tracking_disable=True)
        billed = items.browse()
        for (name, _model), group in items.grouped(lambda i: (i.source, i.res_model)).items():
            billed |= group._unclaimed()._make_invoices(items.env[name])
        billed = billed.sorted("id")
        billed._complete_invoices()
        billed._show_added_lines()
        billed._check_archived()
        billed.move_id.filtered(
            lambda move: move.currency_id.compare_amounts(move.amount_total, 0) < 0
        ).action_switch_move_type()
        billed.filtered(lambda item: item.delivery != "draft").move_id._post(soft=False)
        billed._claim()
        billed._queue_mail()
        billed._record_outcome()

    def _unclaimed(self) -> Self:
        held = self.env["invoice.claim"]._held(
            self[0].res_model, self.mapped("res_id"), self.mapped("key")
        )
        for item in self:
            if claim := held.get((item.res_id, item.key)):
                item._skip(claim._describe())
        return self.filtered(lambda item: item.state == "pending")

    def _make_invoices(self, source: models.AbstractModel) -> Self:
        if not self:
            return self
        values_by_item = {}
        for item, prepared in source._prepare_invoices(self).items():
            if isinstance(prepared, str):
                item._skip(prepared)
            else:
                values_by_item[item] = source._complete_values(item, prepared)
        for item, move in source._create_invoices(values_by_item).items():
            item.move_id = move
        return self.filtered("move_id")

    def _complete_invoices(self) -> None:
        """Extension point: the items' invoices exist, and are all still drafts."""
        periods = self.filtered(lambda item: item.source == "invoice.source.subscription")
        self.env["invoice.source.difference"]._add_to(periods.move_id)

    def _added_lines(self) -> models.Model:
        """The invoice's lines that belong to none of its subscription's sections."""
        return self.move_id.invoice_line_ids.filtered(
            lambda line: line.difference_id or any(sold._is_shared() for sold in line.sale_line_ids)
        )

    def _show_added_lines(self) -> None:
        """They come last, where a section that hides its lines would hide them too."""
        for item in self.filtered(lambda item: item.move_id.subscription_id):
            lines = item.move_id.invoice_line_ids
            hides = any(line.collapse_prices or line.collapse_composition for line in lines)
            if hides and (added := item._added_lines()):
                last = max(lines.mapped("sequence"))
                added.sequence = last + 2
                env = self.with_context(lang=item.move_id.partner_id.lang).env
                heading = {"display_type": "line_section", "name": env._("Other")}
                lines.create(heading | {"move_id": item.move_id.id, "sequence": last + 1})

    def _check_archived(self) -> None:
        """Whatever the source: an archived tax holds the invoice, and anything else is named."""
        for item in self:
            move, lines = item.move_id, item.move_id.invoice_line_ids
            # Down payments and credits have the taxes that were invoiced.
            for line in lines.filtered(
                lambda line: not (line.is_downpayment or line.difference_id)
            ):
                for tax in (
                    line.tax_ids | line.tax_ids.with_context(active_test=False).children_tax_ids
                ):
                    if not tax.active:
                        raise tax._archived_error(line.product_id.browse())
            used = [
                *(
                    item.partner_id
                    | move.partner_id
                    | move.partner_shipping_id
                    | move.commercial_partner_id
                ),
                *move.fiscal_position_id,
                *move.invoice_payment_term_id,
                *(
                    lines.distribution_analytic_account_ids
                    if any(lines.mapped("analytic_distribution"))
                    else ()
                ),
            ]
            if archived := [record.display_name for record in used if not record.active]:
                item._remark(self.env._("Archived, and still used: %(names)s.", names=archived))

    def _prepare_claim(self) -> dict[str, Any]:
        self.ensure_one()
        names = ("source", "res_model", "res_id", "key", "date_start", "date_end")
        return {name: self[name] for name in names} | {
            "company_id": self.company_id.id,
            "move_id": self.move_id.id,
        }

    def _claim(self) -> None:
        # An invoice made from a period's order has claimed it already.
        unclaimed = self.filtered(
            lambda item: self._identity(item) not in map(self._identity, item.move_id.claim_ids)
        )
        claims = self.env["invoice.claim"].create([item._prepare_claim() for item in unclaimed])
        for name, group in claims.grouped("source").items():
            self.env[name]._claims_changed(group)

    def _record_outcome(self) -> None:
        self.state = "billed"
        self.move_id._message_log_batch(
            {
                item.move_id.id: self.env._(
                    "Made by %(run)s for %(record)s.",
                    run=item.run_id._get_html_link(),
                    record=item.name,
                )
                for item in self
            }
        )
        earlier = self.union(*self._matching(self, [("state", "=", "failed")]).values()) - self
        earlier._skip(self.env._("Failed here, and billed since by %(run)s.", run=self.run_id.name))
        earlier.run_id._settle_state()

    # The drafts of a finished run

    def _task_post(self) -> None:
        drafts = self.filtered(lambda item: item.move_id.state == "draft")
        drafts.move_id._post(soft=False)
        drafts._queue_mail()

    def _task_discard(self) -> None:
        drafts = self.filtered(lambda item: item.move_id.state == "draft")
        numbered = drafts.move_id.filtered("posted_before")  # deleting these would leave a gap
        numbered.button_cancel()
        (drafts.move_id - numbered).unlink()
        drafts._skip(self.env._("The draft was discarded by %(user)s.", user=self.env.user.name))

    # The buttons

    def action_retry(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("read")
        items = self.sudo()  # nobody may write items
        items.invalidate_recordset(["send_state"])
        if unsent := items.filtered(lambda item: item.send_state == "failed"):
            unsent._send_again()
        failed = items.filtered(lambda item: item.state == "failed")
        failed._queue()
        failed.run_id._start()

    def action_mend(self) -> dict[str, Any]:
        self.ensure_one()
        self.check_access("read")
        if not self.remedy:
            return self.action_open_record()
        if advice := missing_right(self.env, self.remedy["action"], self.remedy["needs"]):
            message = f"{self.reason}\n\n{advice}"
            raise UserError(message)
        return self.remedy["action"]

    def action_open_record(self) -> dict[str, Any]:
        self.ensure_one()
        return self.env[self.res_model].browse(self.res_id).get_formview_action()
