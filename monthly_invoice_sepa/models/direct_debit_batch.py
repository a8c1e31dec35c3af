from datetime import timedelta
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import split_every

from odoo.addons.invoice_run.context_keys import SEPA_METHOD_LINE
from odoo.addons.monthly_invoice.models.direct_debit_batch_selection import CRITERIA, PREVIEW_SIZE

from .account_banking_mandate import SCHEMES
from .res_company import SEPA_METHOD

MANDATE_SLICE = 1000
CHANGES_LISTED = 10
# Time to notice a mistake and cancel, before customers are told.
NOTICE_DELAY = timedelta(minutes=30)
UNANNOUNCED = ("notice_date", "=", False)


class DirectDebitBatch(models.Model):
    _inherit = "direct.debit.batch"

    is_sepa = fields.Boolean("By SEPA", compute="_compute_is_sepa")
    sepa_scheme = fields.Selection(
        [("sepa_core", "Core"), ("sepa_b2b", "B2B")],
        "Scheme",
        tracking=True,
        help="A bank file holds one scheme. When empty: Core, unless all the debits are B2B.",
    )
    other_scheme_count = fields.Integer(
        "Debits of the Other Scheme", compute="_compute_other_scheme_count"
    )
    held_debit_ids = fields.Many2many("direct.debit", string="Held Back", compute="_compute_held")
    held_count = fields.Integer("Debits Held Back", compute="_compute_held")
    notice_text = fields.Text("About Notice", compute="_compute_notice_text")
    deadline_text = fields.Text("Before Sending", compute="_compute_deadline_text")
    owes_notice = fields.Boolean(readonly=True, copy=False)
    changes_text = fields.Text("What Differs", compute="_compute_changes_text")
    downloaded_on = fields.Datetime("Downloaded", readonly=True, copy=False, tracking=True)
    is_frozen = fields.Boolean(
        compute="_compute_is_frozen", store=True, help="The bank may have the file."
    )
    sent_on = fields.Datetime("Sent to the Bank", readonly=True, copy=False, tracking=True)
    sent_by_id = fields.Many2one("res.users", readonly=True, copy=False)
    not_taken_reason = fields.Char(
        "Confirmed as Not Taken by the Bank", readonly=True, copy=False, tracking=True
    )
    sepa_message_id = fields.Char(
        "File Identifier",
        readonly=True,
        copy=False,
        index="btree_not_null",
        help="The name under which the bank knows this batch.",
    )
    sepa_file_id = fields.Many2one("ir.attachment", "Bank File", readonly=True, copy=False)
    returned_count = fields.Integer("Returned", compute="_compute_returned_count")
    amount_sent = fields.Monetary(compute="_compute_returned_count")
    amount_returned = fields.Monetary(compute="_compute_returned_count")

    @api.model
    def _guarded_fields(self) -> set[str]:
        own = {
            "owes_notice",
            "downloaded_on",
            "is_frozen",
            "sent_on",
            "sent_by_id",
            "not_taken_reason",
            "sepa_message_id",
            "sepa_file_id",
        }
        return super()._guarded_fields() | own

    @api.model
    def _fields_fixed_by_execution(self) -> set[str]:
        return super()._fields_fixed_by_execution() | {"sepa_scheme"}

    @api.depends("sent_on", "downloaded_on")
    def _compute_is_frozen(self) -> None:
        for batch in self:
            batch.is_frozen = bool(batch.sent_on or batch.downloaded_on)

    def _counted(self) -> Domain:
        return super()._counted() & Domain("is_replaced", "=", False)

    @api.depends("payment_method_line_id")
    def _compute_is_sepa(self) -> None:
        for batch in self:
            batch.is_sepa = batch.payment_method_line_id.code == SEPA_METHOD

    @api.depends("collection_ids.state", "sent_on")
    def _compute_returned_count(self) -> None:
        totals = self._collection_totals()
        for batch in self:
            key = batch._origin.id
            batch.returned_count, batch.amount_returned = totals.get((key, "returned"), (0, 0))
            batch.amount_sent = batch.amount_paid + batch.amount_returned if batch.sent_on else 0

    def _creditor(self) -> str:
        return self.company_id._sepa_creditor(self.payment_method_line_id)

    @api.model
    def _set_up_action(self) -> dict[str, Any]:
        return self.env["direct.debit.setup"]._dialog()

    def action_mend_set_up(self) -> dict[str, Any]:
        action = super().action_mend_set_up()
        if not (self.is_sepa and self._setup_problems()):
            return action
        return self.env["direct.debit.setup"]._dialog(
            journal_id=self.journal_id.id, company_id=self.company_id.id
        )

    # One scheme

    @api.depends("sepa_scheme")
    def _compute_totals(self) -> None:
        super()._compute_totals()

    @api.depends("sepa_scheme")
    def _compute_preview(self) -> None:
        super()._compute_preview()

    @api.depends("sepa_scheme")
    def _compute_left_out(self) -> None:
        super()._compute_left_out()

    @api.depends(*CRITERIA, "sepa_scheme")
    def _compute_other_scheme_count(self) -> None:
        selection = self.env["direct.debit.batch.selection"]
        for batch in self:
            domain = selection._other_scheme_domain(batch)
            batch.other_scheme_count = self._debits().search_count(domain)

    def _fix_scheme(self) -> None:
        for batch in self.filtered(lambda b: b.state == "new" and b.is_sepa and not b.sepa_scheme):
            batch.sepa_scheme = self.env["direct.debit.batch.selection"]._scheme(batch)

    def _other_scheme_batch(self) -> Self:
        """The new batch for the debits that this one leaves to the other scheme."""
        self._fix_scheme()
        [other] = set(SCHEMES) - {self.sepa_scheme}
        [values] = self.copy_data({"sepa_scheme": other})
        same = [(name, "=", values[name]) for name in self._fields_fixed_by_execution()]
        return self.search([*same, ("state", "=", "new")], limit=1) or self.create(values)

    def action_other_scheme(self) -> dict[str, Any]:
        self.ensure_one()
        batch = self._as_administrator()
        if not batch.other_scheme_count:
            raise UserError(self.env._("No debit of the other scheme is left out."))
        return batch._other_scheme_batch()._get_records_action()

    def _with_companions(self) -> Self:
        batches = super()._with_companions()
        return batches | self._other_scheme_batch() if self.other_scheme_count else batches

    def action_execute(self) -> None:
        self._as_administrator()._fix_scheme()
        super().action_execute()

    # Holding back

    @api.depends(*CRITERIA)
    def _compute_held(self) -> None:
        selection = self.env["direct.debit.batch.selection"]
        for batch in self:
            domain = selection._held_domain(batch) if batch.state != "cancelled" else Domain.FALSE
            held = self._debits().search(domain, limit=PREVIEW_SIZE)
            batch.held_debit_ids = held
            batch.held_count = len(held) if len(held) < PREVIEW_SIZE else held.search_count(domain)

    def action_view_held(self) -> dict[str, Any]:
        self.ensure_one()
        view = self.env.ref("monthly_invoice_sepa.direct_debit_held_list")
        held = self.env["direct.debit.batch.selection"]._held_domain(self)
        action = self._debits_action(held, self.env._("Held Back"))
        context = action["context"] | {SEPA_METHOD_LINE: self.payment_method_line_id.id}
        return action | {"views": [(view.id, "list")], "context": context}

    # Notice

    @api.depends(*CRITERIA, "sepa_scheme", "owes_notice", "collection_ids.state")
    @api.depends_context("lang")
    def _compute_notice_text(self) -> None:
        for batch in self:
            lines = self.env["direct.debit.batch.advice"]._about_dates(batch)
            batch.notice_text = "\n".join(lines)

    def _has_untold(self) -> bool:
        untold = [("batch_id", "in", self.ids), ("state", "=", "collected"), UNANNOUNCED]
        return bool(
            self.env["direct.debit.collection"].search_count([*untold, ("task", "=", False)], 1)
        )

    def _queue_mails(self, *domain: Any) -> None:
        super()._queue_mails(*domain)
        self.owes_notice = False

    def _give_notice(self) -> None:
        """Mail the customers who had no notice: their collection dates were counted from today."""
        owing = self.filtered(lambda b: b.owes_notice and b.state == "executed")
        owing = owing.filtered(lambda batch: not batch.is_working)
        for batch in owing:
            batch._queue_mails(UNANNOUNCED)
        owing._start()

    @api.model
    def _cron_give_notice(self) -> None:
        batches = self.search([("owes_notice", "=", True)])
        for batch in batches:
            batch.env["direct.debit.batch.changes"]._follow_facts(batch)
        batches._give_notice()

    def _finish(self) -> None:
        super()._finish()
        if self.owes_notice and (self.state != "executed" or not self._has_untold()):
            self.owes_notice = False
        if self.owes_notice:
            now = fields.Datetime.now()
            at = now + NOTICE_DELAY
            same_day = fields.Date.context_today(self, at) == fields.Date.context_today(self, now)
            self.env.ref("monthly_invoice_sepa.cron_give_notice")._trigger(at if same_day else now)
        self.env["direct.debit.batch.file"]._try_writing_file(self)

    # To the bank

    def _open(self) -> int:
        for batch in self.sudo().filtered("is_sepa"):  # sudo: see _for_work
            if batch.state == "executed" and not batch.sepa_message_id:
                self.env["direct.debit.batch.file"]._name_file(batch)
        return super()._open()

    def _check_has_file(self) -> None:
        ready = self.sepa_message_id and self.state == "executed" and not self.is_working
        if ready and not self.sepa_file_id:
            self.env["direct.debit.batch.file"].sudo()._write_file(
                self.sudo()
            )  # sudo: the file is closed to writing
        if not self.sepa_file_id:
            raise UserError(
                self.env._(
                    "%(batch)s has no bank file. A batch has one when it has been executed "
                    "by SEPA Direct Debit, and has collected something.",
                    batch=self.name,
                )
            )

    def _is_changeable(self) -> bool:
        return bool(self.sepa_message_id) and self.state == "executed" and not self.is_frozen

    def _changeable_debits(self) -> Domain:
        if not self._is_changeable():
            return super()._changeable_debits()
        return Domain("collection_id.batch_id", "=", self._origin.id)

    def action_apply_credits(self) -> None:
        for batch in self._as_administrator().filtered(lambda batch: batch._is_changeable()):
            _credits, debits = batch.env["direct.debit.batch.credits"]._of_batch(batch)
            batch.env["direct.debit.batch.changes"]._queue_renewal(
                batch, debits.collection_id, "credit"
            )
        super().action_apply_credits()

    def action_download_file(self) -> dict[str, Any]:
        self.ensure_one()
        batch = self._as_administrator()
        if notification := batch.env["direct.debit.batch.changes"]._get_ready_to_leave(batch):
            return notification
        if not batch.is_frozen:
            batch.downloaded_on = fields.Datetime.now()
        url = f"/web/content/{self.sepa_file_id.id}?download=true"
        return {"type": "ir.actions.act_url", "url": url, "target": "download"}

    def action_write_file_again(self) -> None:
        """The user confirms that the bank does not have the file that was downloaded."""
        for batch in self._as_administrator():
            batch._thaw()
            batch.env["direct.debit.batch.changes"]._follow_facts(batch)

    def _thaw(self) -> None:
        if self.sent_on:
            self._check_not_frozen()
        if self.downloaded_on:
            self.downloaded_on = False
            self._message_log(body=self.env._("Confirmed: the bank does not have the file."))

    def _get_mail_thread_data_attachments(self) -> models.Model:
        """Hide the file from the chatter until it is frozen: a download there would not do so."""
        attachments = super()._get_mail_thread_data_attachments()
        return attachments if self.is_frozen else attachments - self.sepa_file_id

    @api.depends("state", "is_frozen", "collection_ids.state")
    @api.depends_context("lang")
    def _compute_changes_text(self) -> None:
        process = self.env["direct.debit.batch.changes"].sudo()  # sudo: it reads mandates
        for batch in self:
            found = {}
            if batch.sepa_message_id and batch.state == "executed" and not batch.is_working:
                ahead = Domain("collection_date", ">=", batch.company_id._billing_today())
                found = process._find(batch._origin.sudo(), ahead if batch.sent_on else Domain.TRUE)
            lines = [f"{one.display_name}: {found[one]}" for one in list(found)[:CHANGES_LISTED]]
            if len(found) > CHANGES_LISTED:
                lines.append(self.env._("And %(count)s more.", count=len(found) - CHANGES_LISTED))
            batch.changes_text = "\n".join(lines)

    @api.depends("state", "sent_on", "collection_ids.state")
    @api.depends_context("lang")
    def _compute_deadline_text(self) -> None:
        advice = self.env["direct.debit.batch.advice"]
        for batch in self:
            waiting = batch.is_sepa and batch.state == "executed" and not batch.sent_on
            batch.deadline_text = "\n".join(advice._before_sending(batch)) if waiting else False

    def action_mark_sent(self) -> dict[str, Any] | None:
        batches = self._as_administrator().filtered(lambda batch: not batch.sent_on)
        for batch in batches:
            if notification := batch.env["direct.debit.batch.changes"]._get_ready_to_leave(batch):
                return notification
        batches._mark_sent()
        return None

    def _mark_sent(self) -> None:
        for batch in self.filtered(lambda batch: not batch.sent_on):
            batch.write({"sent_on": fields.Datetime.now(), "sent_by_id": self.env.uid})
            sent = batch._find_collections(("state", "=", "collected"))
            for some in split_every(MANDATE_SLICE, sent.ids, sent.browse):
                some._move_mandates_on()
                self.env.invalidate_all()
        self._give_notice()

    def _check_not_frozen(self) -> None:
        if sent := self.filtered("sent_on")[:1]:
            raise UserError(
                self.env._(
                    "The file of %(batch)s is at the bank. Collect the debit with a new batch.",
                    batch=sent.name,
                )
            )
        if downloaded := self.filtered("downloaded_on")[:1]:
            raise UserError(
                self.env._(
                    "The file of %(batch)s has been downloaded. If the bank does not have it, "
                    "press “Write the File Again” on the batch first.",
                    batch=downloaded.name,
                )
            )

    def action_cancel(self) -> None:
        batches = self._as_administrator()
        batches._find_collections(("state", "=", "collected"))._check_cancellable()
        batches.env["direct.debit.batch.file"]._withdraw_file(batches)
        super().action_cancel()

    def action_cancel_sent(self) -> dict[str, Any]:
        self.ensure_one()
        return self.env["direct.debit.recall"]._open({"default_batch_id": self.id})

    def action_view_returned(self) -> dict[str, Any]:
        return self.action_view_debits() | {"context": {"search_default_returned": True}}
