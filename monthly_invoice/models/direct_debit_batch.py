from functools import partial
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.fields import Domain
from odoo.tools import date_utils, format_amount, split_every

from odoo.addons.invoice_run.context_keys import ONLY_FAILED
from odoo.addons.invoice_run.models.chunked_job import taking_shortcuts
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group
from odoo.addons.invoice_run.remedies import with_remedy

from ..shortcuts import queueing
from .direct_debit_batch_selection import CRITERIA, PREVIEW_SIZE, SWITCHES
from .direct_debit_notice import MAIL_FAILED, QUEUEING_SLICE

SEPA_CODES = ("sepa_direct_debit", "sdd")
TRANSITIONS = {"new": {"executed", "cancelled"}, "executed": {"cancelled"}, "cancelled": set()}


class DirectDebitBatch(models.Model):
    _name = "direct.debit.batch"
    _inherit = ["chunked.job", "state.transitions.mixin", "mail.thread", "mail.activity.mixin"]
    _description = "Payment Batch"
    _order = "id desc"
    _rec_names_search = ["name", "reference"]
    _check_company_auto = True
    _items_field = "collection_ids"
    _mail_post_access = "read"

    name = fields.Char(required=True, readonly=True, copy=False, default="/")
    reference = fields.Char("Direct Debit Reference", copy=False, tracking=True)
    state = fields.Selection(
        [("new", "New"), ("executed", "Executed"), ("cancelled", "Cancelled")],
        "Status",
        required=True,
        readonly=True,
        copy=False,
        default="new",
        tracking=True,
    )
    company_id = fields.Many2one(tracking=True)
    currency_id = fields.Many2one(related="company_id.currency_id")
    category_id = fields.Many2one(
        "sale.subscription.category",
        "Subscription Category",
        required=True,
        tracking=True,
        default=lambda self: self.env.company.direct_debit_category_id,
    )
    date_from = fields.Date(
        "Start Date",
        required=True,
        tracking=True,
        default=lambda self: date_utils.start_of(self.env.company._billing_today(), "month"),
    )
    date_to = fields.Date(
        "End Date",
        required=True,
        tracking=True,
        default=lambda self: date_utils.end_of(self.env.company._billing_today(), "month"),
    )
    journal_id = fields.Many2one(
        "account.journal",
        required=True,
        tracking=True,
        check_company=True,
        domain=[("type", "=", "bank")],
        compute="_compute_journal_id",
        store=True,
        readonly=False,
        precompute=True,
    )
    payment_method_line_id = fields.Many2one(
        "account.payment.method.line",
        "Payment Method",
        required=True,
        tracking=True,
        domain="[('journal_id', '=', journal_id), ('payment_type', '=', 'inbound'),"
        " ('payment_provider_id', '=', False)]",
        compute="_compute_payment_method_line_id",
        store=True,
        readonly=False,
        precompute=True,
    )
    collection_ids = fields.One2many(
        "direct.debit.collection", "batch_id", "Direct Debits", readonly=True
    )
    payment_ids = fields.One2many(
        "account.payment", "direct_debit_batch_id", "Payments", readonly=True
    )
    executed_by_id = fields.Many2one("res.users", "Executing User", readonly=True, copy=False)
    executed_on = fields.Datetime("Execution Time", readonly=True, copy=False)
    is_cancelling = fields.Boolean(readonly=True, copy=False)
    include_small_invoices = fields.Boolean(
        "Include Invoices up to the Minimum",
        tracking=True,
        help="Also take invoices whose total is not above the minimum amount for direct debits.",
    )
    include_other_subscriptions = fields.Boolean(
        "Include All Kinds of Subscription",
        tracking=True,
        help="Also take the category's invoices that are not of a three-year annual subscription.",
    )
    amount_total = fields.Monetary("Total", compute="_compute_totals", tracking=True)
    debit_count = fields.Integer("Debits", compute="_compute_totals")
    preview_debit_ids = fields.Many2many(
        "direct.debit", string="Direct Debits to Pay", compute="_compute_preview"
    )
    is_preview_cut = fields.Boolean(compute="_compute_preview")
    left_out_count = fields.Integer("Left Out", compute="_compute_left_out")
    left_out_text = fields.Text("Why Left Out", compute="_compute_left_out")
    setup_text = fields.Text("Missing Set-up", compute="_compute_setup_text")
    execute_text = fields.Text("What Execute Does", compute="_compute_execute_text")
    credit_count = fields.Integer("Unallocated Credits", compute="_compute_credits")
    credit_amount = fields.Monetary("Amount of the Credits", compute="_compute_credits")
    amount_paid = fields.Monetary(compute="_compute_results")
    payment_count = fields.Integer("Number of Payments Executed", compute="_compute_results")
    failed_count = fields.Integer("Failed", compute="_compute_results")
    mailed_count = fields.Integer("Customers Mailed", compute="_compute_mailed_count")
    mail_failed_count = fields.Integer("Mails That Failed", compute="_compute_mailed_count")
    no_address_partner_ids = fields.Many2many(
        "res.partner", string="Customers Without Email", readonly=True, copy=False
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "name",
            "state",
            "collection_ids",
            "payment_ids",
            "executed_by_id",
            "executed_on",
            "is_cancelling",
            "no_address_partner_ids",
        }

    @api.model
    def _fields_fixed_by_execution(self) -> set[str]:
        return {
            "company_id",
            "category_id",
            "date_from",
            "date_to",
            "journal_id",
            "payment_method_line_id",
            "include_small_invoices",
            "include_other_subscriptions",
        }

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        return TRANSITIONS

    def _explain_refused_transition(self, state: str) -> str:
        return self.env._("%(batch)s cannot go back: make a new batch.", batch=self.name)

    @api.depends("company_id")
    def _compute_journal_id(self) -> None:
        journals = self.env["account.journal"]
        for batch in self:
            domain = [*journals._check_company_domain(batch.company_id), ("type", "=", "bank")]
            batch.journal_id = batch.company_id.direct_debit_bank_journal_id or journals.search(
                domain, limit=1
            )

    @api.depends("journal_id")
    def _compute_payment_method_line_id(self) -> None:
        for batch in self:
            methods = batch.journal_id.inbound_payment_method_line_ids
            methods = methods.filtered(lambda method: not method._is_online())
            batch.payment_method_line_id = methods.sorted(lambda m: m.code not in SEPA_CODES)[:1]

    def _collection_totals(self) -> dict[tuple[int, str], tuple[int, float]]:
        groups = self.env["direct.debit.collection"]._read_group(
            self._counted(), ["batch_id", "state"], ["__count", "amount_company:sum"]
        )
        return {(batch.id, state): (count, amount) for batch, state, count, amount in groups}

    def _counted(self) -> Domain:
        """The collections that the totals count."""
        return Domain("batch_id", "in", self.ids)

    @api.depends("collection_ids.state")
    def _compute_results(self) -> None:
        totals = self._collection_totals()
        for batch in self:
            key = batch._origin.id
            batch.payment_count, batch.amount_paid = totals.get((key, "collected"), (0, 0))
            batch.failed_count = totals.get((key, "failed"), (0, 0))[0]

    @api.depends("collection_ids.notice_id")
    def _compute_mailed_count(self) -> None:
        notices = self.env["direct.debit.notice"].sudo()  # sudo: mails are closed to users
        own = Domain("batch_id", "in", self.ids)
        mailed, failed = (
            dict(notices._read_group(own & domain, ["batch_id"], ["partner_id:count_distinct"]))
            for domain in (~MAIL_FAILED, MAIL_FAILED)
        )
        for batch in self:
            batch.mailed_count = mailed.get(batch._origin, 0)
            batch.mail_failed_count = failed.get(batch._origin, 0)

    @api.constrains("date_from", "date_to", "journal_id", "payment_method_line_id")
    def _check_fields_agree(self) -> None:
        for batch in self:
            if batch.date_to < batch.date_from:
                raise ValidationError(self.env._("The end date is before the start date."))
            if batch.payment_method_line_id not in batch.journal_id.inbound_payment_method_line_ids:
                raise ValidationError(
                    self.env._(
                        "%(method)s is not an incoming payment method of %(journal)s.",
                        method=batch.payment_method_line_id.name,
                        journal=batch.journal_id.name,
                    )
                )

    @api.model
    def default_get(self, fields: list[str]) -> dict[str, Any]:
        """A batch with no company or journal given could not be saved without such a method."""
        methods = [
            ("journal_id.type", "=", "bank"),
            ("journal_id.company_id", "parent_of", self.env.companies.ids),
            ("payment_type", "=", "inbound"),
        ]
        is_blank = {"company_id", "journal_id"} <= set(fields)
        if is_blank and not self.payment_method_line_id.search_count(methods, 1):
            error = UserError(
                self.env._("There is no bank journal with an incoming payment method.")
            )
            raise with_remedy(
                self.env, error, self.env._("Complete the Set-up"), self._set_up_action()
            )
        return super().default_get(fields)

    @api.model
    def _set_up_action(self) -> dict[str, Any]:
        return self.env["ir.actions.actions"]._for_xml_id("account.action_account_journal_form")

    @api.model
    def _default_switches(self, vals: dict[str, Any]) -> dict[str, bool]:
        category = self.category_id.browse(
            (self.default_get(["category_id"]) | vals).get("category_id")
        )
        return {name: True for name in SWITCHES if category[name]}

    @api.onchange("category_id")
    def _onchange_category_id(self) -> None:
        self.update(self._default_switches({"category_id": self.category_id._origin.id}))

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        batches = super().create([self._default_switches(vals) | vals for vals in vals_list])
        for batch in batches.sudo():  # the name is guarded
            batch.name = batch.env["ir.sequence"].next_by_code("direct.debit.batch") or "/"
        return batches

    def write(self, vals: dict[str, Any]) -> bool:
        for batch in self:
            if batch.state != "new" and self._fields_fixed_by_execution().intersection(vals):
                raise UserError(
                    self.env._(
                        "%(batch)s is no longer new: only its Direct Debit Reference can change.",
                        batch=batch.name,
                    )
                )
        return super().write(vals)

    @api.ondelete(at_uninstall=False)
    def _unlink_unless_executed(self) -> None:
        if any(batch.executed_on for batch in self):
            raise UserError(self.env._("A batch that was executed cannot be deleted."))

    def _as_administrator(self) -> Self:
        """Check the user's rights, then use sudo: states and results are closed to everyone."""
        require_group(self.env, ADMINISTRATOR)
        self.check_access("write")
        return self.sudo()

    def _find_collections(self, *domain: Any) -> models.Model:
        return self.env["direct.debit.collection"].search([("batch_id", "in", self.ids), *domain])

    # The debits that it takes

    def _debit_domain(self) -> Domain:
        return self.env["direct.debit.batch.selection"]._debit_domain(self)

    def _debits(self) -> models.Model:
        """The debits of an archived subscription are still owed."""
        return self.env["direct.debit"].with_context(active_test=False)

    @api.depends(*CRITERIA, "collection_ids.amount_company")
    def _compute_totals(self) -> None:
        new = self.filtered(lambda batch: batch.state == "new")
        for batch in new:
            [(batch.debit_count, total)] = self._debits()._read_group(
                batch._debit_domain(), [], ["__count", "amount_open_company:sum"]
            )
            batch.amount_total = total
        totals = (self - new)._collection_totals()
        for batch in self - new:
            own = [total for (key, _state), total in totals.items() if key == batch._origin.id]
            batch.debit_count = sum(count for count, _amount in own)
            batch.amount_total = sum(amount for _count, amount in own)

    @api.depends(*CRITERIA)
    def _compute_preview(self) -> None:
        for batch in self:
            domain = batch._debit_domain() if batch.state == "new" else Domain.FALSE
            debits = self._debits().search(domain, limit=PREVIEW_SIZE + 1)
            batch.preview_debit_ids = debits[:PREVIEW_SIZE]
            batch.is_preview_cut = len(debits) > PREVIEW_SIZE

    @api.depends(*CRITERIA)
    @api.depends_context("lang")
    def _compute_left_out(self) -> None:
        selection = self.env["direct.debit.batch.selection"]
        for batch in self:
            counts = selection._count_left_out(batch) if batch.state == "new" else {}
            batch.left_out_count = sum(counts.values())
            batch.left_out_text = "\n".join(
                self.env._("1 debit is left out: %(reason)s.", reason=why)
                if count == 1
                else self.env._(
                    "%(count)s debits are left out: %(reason)s.", count=count, reason=why
                )
                for why, count in counts.items()
            )

    def action_update_debits(self) -> None:
        """The list is never stored, so updating it is reading it again."""
        self._as_administrator()
        self.invalidate_recordset()

    def _debits_action(self, domain: Domain, name: str) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("monthly_invoice.direct_debit_action")
        return action | {
            "display_name": name,
            "name": name,
            "path": False,
            "domain": list(domain),
            "context": {"active_test": False},
        }

    def action_view_debits(self) -> dict[str, Any]:
        self.ensure_one()
        if self.state == "new":
            return self._debits_action(self._debit_domain(), self.env._("Direct Debits to Pay"))
        actions = self.env["ir.actions.actions"]
        action = actions._for_xml_id("monthly_invoice.direct_debit_collection_action")
        context = {"search_default_failed": self.env.context.get(ONLY_FAILED, False)}
        return action | {"domain": [("batch_id", "=", self.id)], "context": context}

    def action_view_left_out(self) -> dict[str, Any]:
        domain = self.env["direct.debit.batch.selection"]._due_domain(self) & ~self._debit_domain()
        return self._debits_action(domain, self.env._("Left Out"))

    # Credits of its customers

    def _changeable_debits(self) -> Domain:
        """Its debits, while what it takes for them can still change."""
        return self._debit_domain() if self.state == "new" else Domain.FALSE

    @api.depends(*CRITERIA)
    def _compute_credits(self) -> None:
        for batch in self:
            credits, _debits = self.env["direct.debit.batch.credits"]._of_batch(batch)
            batch.credit_count = len(credits)
            batch.credit_amount = -sum(credits.mapped("amount_residual"))

    def action_view_credits(self) -> dict[str, Any]:
        self.ensure_one()
        credits, _debits = self.env["direct.debit.batch.credits"]._of_batch(self)
        return credits.move_id._get_records_action(name=self.env._("Unallocated Credits"))

    def action_apply_credits(self) -> None:
        for batch in self._as_administrator().filtered(lambda batch: batch.state == "new"):
            process = batch.env["direct.debit.batch.credits"]
            credits, debits = process._of_batch(batch)
            process._apply(credits, debits.move_id)
        self.invalidate_recordset()

    # Executing

    def _setup_problems(self) -> list[str]:
        """Everything that must be set up before this batch can be executed."""
        self.ensure_one()
        return self.payment_method_line_id._batch_problems(self.company_id)

    def _check_set_up(self) -> None:
        if problems := self._setup_problems():
            action = {
                "type": "ir.actions.server",
                "id": self.env.ref("monthly_invoice.mend_set_up_action").id,
                "context": {"active_model": self._name, "active_id": self.id},
            }
            raise with_remedy(
                self.env, UserError("\n".join(problems)), self.env._("Complete the Set-up"), action
            )

    @api.depends("state", "company_id", "payment_method_line_id")
    @api.depends_context("lang")
    def _compute_setup_text(self) -> None:
        for batch in self:
            to_check = batch.state == "new" and batch.payment_method_line_id
            batch.setup_text = "\n".join(batch._setup_problems()) if to_check else False

    def _with_companions(self) -> Self:
        """This new batch, and those that must be made for the debits that cannot go with it."""
        return self

    @api.depends(*CRITERIA)
    @api.depends_context("lang")
    def _compute_execute_text(self) -> None:
        for batch in self:
            batch.execute_text = self.env["direct.debit.batch.advice"]._about_executing(batch)

    def action_ask_to_execute(self) -> dict[str, Any] | None:
        """With nothing to confirm, Execute itself says why."""
        self.ensure_one()
        if (
            self._as_administrator().state != "new"
            or self._setup_problems()
            or not self.debit_count
        ):
            self.action_execute()
            return None
        view = self.env.ref("monthly_invoice.direct_debit_batch_confirm_form")
        title = self.env._("Execute %(batch)s", batch=self.name)
        return self._get_records_action(
            name=title, views=[(view.id, "form")], target="new", context={"dialog_size": "medium"}
        )

    def action_mend_set_up(self) -> dict[str, Any]:
        """Restore the journal, and fill in the outstanding account, which most users cannot see."""
        self.ensure_one()
        batch = self._as_administrator()
        if batch.state == "new" and batch.payment_method_line_id._is_online():
            batch._compute_payment_method_line_id()
        batch.payment_method_line_id._give_outstanding_account()
        self.journal_id.action_unarchive()
        return {"type": "ir.actions.client", "tag": "soft_reload"}

    def action_execute(self) -> None:
        """Collect what is open now. A second click finds the batch executed and does nothing."""
        batches = self._as_administrator().filtered(lambda batch: batch.state != "executed")
        for batch in batches:
            if batch.state == "cancelled":
                raise UserError(self.env._("%(batch)s is cancelled.", batch=batch.name))
            batch._check_set_up()
            debits = batch._debits().search(batch._debit_domain())
            if not debits:
                raise UserError(self.env._("%(batch)s has no debit to collect.", batch=batch.name))
            batch.write(
                {
                    "state": "executed",
                    "executed_by_id": self.env.uid,
                    "executed_on": fields.Datetime.now(),
                }
            )
            with taking_shortcuts(batch.env):
                queueing.queue(batch, debits, partial(batch._queue_debits, debits))
        batches._start()

    def _queue_debits(self, debits: models.Model) -> None:
        for some in split_every(QUEUEING_SLICE, debits.ids, debits.browse):
            self.env["direct.debit.collection"]._queue(self, some)
            self.env.invalidate_all()

    def action_retry_failed(self) -> None:
        self._as_administrator()._find_collections(("state", "=", "failed")).action_retry()

    def _finish(self) -> None:
        super()._finish()
        if self.is_cancelling:
            self.is_cancelling = False
            if not self.payment_count:
                self.state = "cancelled"
                return
        self._message_log(
            body=self.env._(
                "Payments: %(count)s, for %(amount)s. Failed: %(failed)s. Mailed: %(mailed)s.",
                count=self.payment_count,
                amount=format_amount(self.env, self.amount_paid, self.currency_id),
                failed=self.failed_count,
                mailed=self.mailed_count,
            )
        )

    # Cancelling

    def action_cancel(self) -> None:
        batches = self._as_administrator().filtered(lambda batch: batch.state != "cancelled")
        collected = batches._find_collections(("state", "=", "collected"))
        collected._check_cancellable()
        batches._find_collections(("state", "in", ["pending", "failed"]))._mark_cancelled()
        collected.write({"task": "cancel", "reason": False})
        batches.is_cancelling = True
        batches._start()

    # Mailing

    def action_send_to_customers(self) -> None:
        """Queue one mail for each customer who has not had one, and resend those that failed."""
        batches = self._as_administrator()
        for batch in batches:
            if batch.state != "executed" or batch.is_working:
                raise UserError(
                    self.env._("Customers can be mailed once the batch has finished executing.")
                )
            batch._queue_mails()
        batches.env["direct.debit.notice"]._resend_failed(batches)
        batches._start()

    def action_view_failed_mails(self) -> dict[str, Any]:
        self.check_access("read")
        # sudo: mails are closed to users.
        failed = (
            self.env["direct.debit.notice"]
            .sudo()
            .search(Domain("batch_id", "in", self.ids) & MAIL_FAILED)
        )
        return failed._get_records_action(
            name=self.env._("Mails That Failed"), views=[(False, "list")], view_mode="list"
        ) | {"domain": [("id", "in", failed.ids)], "res_id": False}

    def _queue_mails(self, *domain: Any) -> None:
        """Give a mail task to each customer who has such a collection and has had no mail."""
        silent = self.env["direct.debit.notice"]._queue(self, Domain(list(domain)))
        self.no_address_partner_ids = [Command.set(silent)]
