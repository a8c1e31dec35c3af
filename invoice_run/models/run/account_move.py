from typing import Any, NamedTuple

from odoo import api, fields, models
from odoo.api import Self
from odoo.tools import SQL

from ...context_keys import IN_JOB
from ...rules.periods import Span, hull
from ...shortcuts import entries
from ..guarded_fields_mixin import INVOICING


class DebitDetails(NamedTuple):
    terms: str
    mandate: str = ""  # these three are empty unless it is debited by SEPA
    creditor: str = ""
    iban: str = ""


class AccountMove(models.Model):
    _name = "account.move"
    _inherit = ["account.move", "bulk.entry.mixin"]

    subscription_id = fields.Many2one(index="btree_not_null")
    claim_ids = fields.One2many(
        "invoice.claim", "move_id", "Billed Periods", readonly=True, groups=INVOICING
    )
    invoice_run_item_ids = fields.One2many(
        "invoice.run.item", "move_id", readonly=True, groups=INVOICING
    )
    invoice_run_id = fields.Many2one(
        "invoice.run", compute="_compute_invoice_run_id", groups=INVOICING
    )

    _waiting_to_be_sent = models.Index(
        "(date, invoice_date, sequence_number, id) WHERE sending_data IS NOT NULL"
    )

    @api.depends("invoice_run_item_ids")
    def _compute_invoice_run_id(self) -> None:
        for move in self:
            move.invoice_run_id = move.invoice_run_item_ids.run_id[:1]

    # The ledger follows the invoice

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        return super().create(entries.prepare_creation(self.env, vals_list))

    def write(self, vals: dict[str, Any]) -> bool:
        cancelling, changing = vals.get("state") == "cancel", self.browse()
        if "state" in vals:
            changing = self.filtered(lambda move: (move.state == "cancel") != cancelling)
        with entries.without_needless_sync(self, vals):
            result = super().write(vals)
        changing.sudo().claim_ids._set_live(not cancelling)  # the ledger is closed to users
        if "state" in vals:
            self._follow_credit_notes()
        return result

    def _follow_credit_notes(self) -> None:
        """One that is posted or withdrawn changes what a subscription has left to credit."""
        # sudo: who may post it need not see subscriptions.
        credits = self.sudo().filtered(lambda move: move.move_type == "out_refund")
        if subscriptions := credits.subscription_id | credits.reversed_entry_id.subscription_id:
            subscriptions.difference_ids._follow_invoices()
            subscriptions.env["sale.subscription.ending"]._watch(subscriptions, always=True)

    def unlink(self) -> bool:
        self.check_access("unlink")
        self.sudo().claim_ids._set_live(False)  # the ledger is closed to users
        return super().unlink()

    # Numbering and posting

    def _search_default_journal(self) -> models.Model:
        return entries.default_journal(self, super()._search_default_journal)

    def _get_next_sequence_format(self) -> entries.SequenceFormat:
        return entries.sequence_format(self, super()._get_next_sequence_format)

    def _post(self, soft: bool = True) -> Self:
        # In a job, several workers may post in one journal, and none sees the others' entries.
        # That holds on the plain path too, so this is no short cut.
        in_job = self if self.env.context.get(IN_JOB) else self.browse()
        if hashed := in_job.journal_id.filtered("restrict_mode_hash_table"):
            # A hash needs the entry before it. This changes nothing, but of two transactions
            # that do it, the second has to start again, and then sees the first.
            self.env.cr.execute(
                SQL("UPDATE account_journal SET id = id WHERE id = ANY(%s)", hashed.ids)
            )
        unnumbered = in_job.filtered(lambda move: not move.posted_before and not move.name)
        posted = super()._post(soft)
        # Each took the first free number, whether or not its predecessor can be seen yet.
        (posted & unnumbered).filtered("made_sequence_gap").made_sequence_gap = False
        # sudo: who may post an invoice need not see its order or its online payments.
        self.env["sale.order.deduction"]._apply_payments(posted.sudo().filtered("transaction_ids"))
        posted.sudo().filtered("subscription_id")._meet_earlier_credits()
        return posted

    def _credit_reference(self, more: str | None) -> str:
        env = self.with_context(lang=self.partner_id.lang or self.env.lang).env
        credited = self.name and env._("Credit on %(invoice)s", invoice=self.name)
        if not credited or self.name in (more or ""):
            return more or ""
        return ", ".join(filter(None, [credited, more]))

    def _meet_earlier_credits(self) -> None:
        """For invoices just posted: a credit note made while they were drafts had to wait."""
        for credit in self.reversal_move_ids.filtered("invoice_line_ids.difference_id"):
            credit.ref = credit.reversed_entry_id._credit_reference(credit.ref)
            if credit.state == "posted":
                credit.reversed_entry_id._reconcile_reversed_moves(credit, False)
        self.subscription_id.difference_ids.filtered(
            lambda one: one.move_id in self
        )._reconcile_reversals()

    def _reconcile_reversed_moves(self, reverse_moves: Self, move_reverse_cancel: bool) -> Self:
        """After a rise, the days that a credit note gives back are due on several invoices."""
        for credit in reverse_moves.sudo():  # sudo: who may post it need not see subscriptions
            if differences := credit.invoice_line_ids.difference_id:
                differences._reconcile_with_their_invoices(credit)
        return super()._reconcile_reversed_moves(reverse_moves, move_reverse_cancel)

    # Sending

    def _queue_mail(self, template: models.Model, **more: Any) -> None:
        """Leave the PDF and its sending to Odoo's sending cron, outside this transaction."""
        self.sending_data = {
            "author_user_id": self.env.user.id,
            "author_partner_id": self.env.user.partner_id.id,
            "invoice_run": True,
            "mail_template_id": template.id,
            **more,
        }

    @api.model
    def _read_for_sending(self) -> list[str]:
        return [
            "invoice_run_item_ids.run_id",
            "claim_ids",
            "line_ids.tax_ids",
            "line_ids.tax_tag_ids",
            "partner_id.is_public",
            "partner_id.child_ids",
            "commercial_partner_id.invoice_sending_method",
        ]

    def _is_queued_by_run(self) -> bool:
        return bool((self.sending_data or {}).get("invoice_run"))

    def _is_on_peppol(self) -> bool:
        states = ("processing", "done")
        return "peppol_move_state" in self._fields and self.peppol_move_state in states

    def _may_be_on_peppol(self) -> bool:
        return bool(self.sending_data.get("peppol_tried")) and not self._is_on_peppol()

    @api.model
    def _cron_account_move_send(self, job_count: int = 10) -> None:
        """The runs' invoices go in large chunks, and Odoo's other invoices in between."""
        sending = self.env["invoice.run.sending"]
        if sending._ready(1):
            sending._cron_send()
        self.flush_model(["sending_data", "state"])
        queue = "FROM account_move WHERE sending_data IS NOT NULL AND state = 'posted'"
        if not self.env.execute_query(
            SQL(f"SELECT 1 {queue} AND sending_data ? 'invoice_run' LIMIT 1")
        ):
            super()._cron_account_move_send(job_count)
            return
        # Odoo would take the oldest of all, which are ours and still wait.
        rows = self.env.execute_query(
            SQL(
                f"SELECT id {queue} AND NOT sending_data ? 'invoice_run'"
                " ORDER BY date, invoice_date, sequence_number, id"
            )
        )
        if others := self.browse(row[0] for row in rows[:job_count]).try_lock_for_update():
            self.env["account.move.send"]._generate_and_send_invoices(others, from_cron=True)
            remaining = 0 if sending._ready(1) else len(rows) - len(others)
            self.env["ir.cron"]._commit_progress(len(others), remaining=remaining)

    def _get_mail_template(self) -> models.Model:
        chosen = len(self) == 1 and (self.sending_data or {}).get("mail_template_id")
        return self.env["mail.template"].browse(chosen).exists() or super()._get_mail_template()

    # For e-invoices

    def _is_recurring(self) -> bool:
        """Whether these addons made the invoice, or the one that it credits."""
        moves = (self | self.reversed_entry_id).sudo()  # sudo: whoever may export it
        return bool(moves.invoice_run_item_ids or moves.claim_ids or moves.subscription_id)

    def _service_days(self) -> Span | None:
        lines = self.invoice_line_ids.filtered(lambda line: line.start_date and line.end_date)
        return hull(Span(line.start_date, line.end_date) for line in lines) if lines else None

    def _period_invoiced(self) -> Span | None:
        """The days of all its lines; without any, the period that its run billed."""
        if days := self._service_days():
            return days
        item = (self.reversed_entry_id or self).sudo().invoice_run_item_ids[:1]  # see above
        return item.env[item.source]._period_billed(item) if item else None

    def _debit_details(self) -> DebitDetails | None:
        """Extension point, for an invoice that the customer is not to pay by transfer."""
        return None
