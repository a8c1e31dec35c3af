from datetime import timedelta
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date, format_duration, split_every

from odoo.addons.monthly_invoice.models.direct_debit_batch_selection import CRITERIA, PREVIEW_SIZE

from ..rules import target
from .account_banking_mandate import USABLE
from .res_company import SEPA_METHOD

# Before execution the form works out this many dates, so that it stays quick.
DATES_CHECKED = 500
MANDATE_SLICE = 1000
# Time to notice a mistake and cancel, before customers are told.
NOTICE_DELAY = timedelta(minutes=30)
UNANNOUNCED = ("notice_date", "=", False)


class DirectDebitBatch(models.Model):
    _inherit = "direct.debit.batch"

    is_sepa = fields.Boolean("By SEPA", compute="_compute_is_sepa")
    setup_text = fields.Text("Missing Set-up", compute="_compute_setup_text")
    held_debit_ids = fields.Many2many("direct.debit", string="Held Back", compute="_compute_held")
    held_count = fields.Integer("Debits Held Back", compute="_compute_held")
    notice_text = fields.Text("About Notice", compute="_compute_notice_text")
    deadline_text = fields.Text("Before Sending", compute="_compute_deadline_text")
    owes_notice = fields.Boolean(readonly=True, copy=False)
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

    @api.model
    def _guarded_fields(self) -> set[str]:
        own = {
            "owes_notice",
            "sent_on",
            "sent_by_id",
            "not_taken_reason",
            "sepa_message_id",
            "sepa_file_id",
        }
        return super()._guarded_fields() | own

    @api.depends("payment_method_line_id")
    def _compute_is_sepa(self) -> None:
        for batch in self:
            batch.is_sepa = batch.payment_method_line_id.code == SEPA_METHOD

    @api.depends("collection_ids.state")
    def _compute_returned_count(self) -> None:
        totals = self._collection_totals()
        for batch in self:
            batch.returned_count = totals.get((batch._origin.id, "returned"), (0, 0))[0]

    def _creditor(self) -> str:
        return self.company_id._sepa_creditor(self.payment_method_line_id)

    def _setup_problems(self) -> list[str]:
        problems = super()._setup_problems()
        if not self.is_sepa:
            return problems
        journal = self.journal_id
        if not self._creditor():
            problems.append(
                self.env._(
                    "%(company)s has no SEPA creditor identifier. Set it in the settings of Sales, "
                    "under Invoicing.",
                    company=self.company_id.name,
                )
            )
        if not journal.bank_account_id:
            problems.append(
                self.env._(
                    "The journal “%(journal)s” has no bank account. Enter its IBAN on the journal.",
                    journal=journal.name,
                )
            )
        elif problem := journal.bank_account_id._sepa_problem():
            needs = {
                "iban": self.env._("a valid IBAN of the SEPA area"),
                "address": self.env._("the company's street, city and country"),
            }
            problems.append(
                self.env._(
                    "The bank account of the journal “%(journal)s” needs %(what)s.",
                    journal=journal.name,
                    what=needs[problem],
                )
            )
        return problems

    @api.depends("state", "company_id", "payment_method_line_id")
    @api.depends_context("lang")
    def _compute_setup_text(self) -> None:
        for batch in self:
            to_check = batch.state == "new" and batch.is_sepa
            batch.setup_text = "\n".join(batch._setup_problems()) if to_check else False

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
        return action | {"views": [(view.id, "list")]}

    # Notice

    def _count_moved(self) -> tuple[int, bool]:
        """How many dates the notice period moves, and whether there may be more."""
        if self.state != "new":
            moved = [("batch_id", "=", self._origin.id), ("moved_by_notice", "=", True)]
            return self.collection_ids.search_count([*moved, ("state", "=", "collected")]), False
        company = self.company_id._origin
        safe = company._billing_today() + timedelta(days=company.sepa_notice_days)
        debits = self._debits().search(
            self._debit_domain() & Domain("date", "<", safe),
            order="announced_on desc nulls first, date",
            limit=DATES_CHECKED,
        )
        plans = debits._plan(company, self._creditor()).values()
        return sum(plan.moved_by_notice for plan in plans), len(debits) == DATES_CHECKED

    @api.depends(*CRITERIA, "owes_notice", "collection_ids.state")
    @api.depends_context("lang")
    def _compute_notice_text(self) -> None:
        for batch in self:
            lines = []
            count, more = batch._count_moved() if batch.is_sepa else (0, False)
            if count:
                lines.append(
                    self.env._(
                        "Debits collected later, to give %(days)s days of notice: %(count)s.",
                        days=batch.company_id.sepa_notice_days,
                        count=self.env._("at least %(count)s", count=count) if more else count,
                    )
                )
            if batch.owes_notice and batch.state == "executed":
                lines.append(
                    self.env._(
                        "Customers whose debits were on no sent invoice are mailed within half "
                        "an hour. “Send to customers” does it now."
                    )
                )
            elif batch.is_sepa and batch.state == "executed" and batch._has_untold():
                lines.append(
                    self.env._("Customers without an email address need their notice on paper.")
                )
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
        self.search([("owes_notice", "=", True)])._give_notice()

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

    def action_download_file(self) -> dict[str, Any]:
        self.ensure_one()
        self._as_administrator()._check_has_file()
        url = f"/web/content/{self.sepa_file_id.id}?download=true"
        return {"type": "ir.actions.act_url", "url": url, "target": "download"}

    @api.depends("state", "sent_on", "collection_ids.state")
    @api.depends_context("lang")
    def _compute_deadline_text(self) -> None:
        for batch in self:
            waiting = batch.is_sepa and batch.state == "executed" and not batch.sent_on
            batch.deadline_text = "\n".join(batch._before_sending()) if waiting else False

    def _before_sending(self) -> list[str]:
        company, collections = self.company_id, self.collection_ids.browse()
        own = Domain([("batch_id", "in", self.ids), ("state", "=", "collected")])
        [(first,)] = collections._read_group(own, [], ["collection_date:min"])
        if not first:
            return []
        if first < company._sepa_earliest_collection():
            line = self.env._(
                "It is too late for the collection date %(day)s. Your bank may move the date or "
                "refuse the file; cancelling and executing a new batch gives new dates.",
                day=format_date(self.env, first),
            )
        else:
            line = self.env._(
                "Send the file to your bank before %(hour)s on %(day)s, then mark it as sent.",
                hour=format_duration(company.sepa_cutoff_hour),
                day=format_date(self.env, target.add_open_days(first, -company.sepa_lead_days)),
            )
        revoked = Domain("state", "not in", USABLE) | Domain("hold_reason", "!=", False)
        if late := collections.search(own & Domain("mandate_id", "any", revoked), limit=10):
            warning = self.env._(
                "Cancel these debits first, as their mandates are now held or not valid: %(list)s.",
                list=late.debit_id.mapped("display_name"),
            )
            return [line, warning]
        return [line]

    def action_mark_sent(self) -> None:
        batches = self._as_administrator().filtered(lambda batch: not batch.sent_on)
        for batch in batches:
            batch._check_has_file()
        batches._mark_sent()

    def _mark_sent(self) -> None:
        for batch in self.filtered(lambda batch: not batch.sent_on):
            batch.write({"sent_on": fields.Datetime.now(), "sent_by_id": self.env.uid})
            sent = batch._find_collections(("state", "=", "collected"))
            for some in split_every(MANDATE_SLICE, sent.ids, sent.browse):
                some._move_mandates_on()
                self.env.invalidate_all()
        self._give_notice()

    def _check_not_sent(self) -> None:
        if sent := self.filtered("sent_on")[:1]:
            raise UserError(
                self.env._(
                    "The file of %(batch)s is at the bank. Collect the debit with a new batch.",
                    batch=sent.name,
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
