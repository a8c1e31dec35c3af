from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.fields import Domain
from odoo.tools import split_every

QUEUEING_SLICE = 1000
MAIL_CRON = "mail.ir_cron_mail_scheduler_action"
MAIL_FAILED = Domain("mail_id", "any", [("state", "in", ["exception", "cancel"])])


class DirectDebitNotice(models.Model):
    """The mail that tells one customer what one batch takes."""

    _name = "direct.debit.notice"
    _description = "Direct Debit Notice"
    _rec_name = "partner_id"

    batch_id = fields.Many2one("direct.debit.batch", required=True, index=True, ondelete="cascade")
    company_id = fields.Many2one(related="batch_id.company_id", store=True)
    partner_id = fields.Many2one("res.partner", "Recipient", required=True)
    collection_ids = fields.One2many("direct.debit.collection", "notice_id")
    mail_id = fields.Many2one("mail.mail", index="btree_not_null")
    failure_reason = fields.Text(related="mail_id.failure_reason")

    def _details(self) -> list[str]:
        """Paragraphs under the amounts, such as the mandate that they are collected under."""
        return []

    @api.model
    def _queue(self, batch: models.Model, among: Domain) -> list[int]:
        """Give one collection of each customer a mail task. Return those who have no address."""
        collections, silent = self.env["direct.debit.collection"], []
        unmailed = Domain(
            [("batch_id", "=", batch.id), ("state", "=", "collected"), ("notice_id", "=", False)]
        )
        groups = collections._read_group(unmailed & among, ["partner_id"], ["id:array_agg"])
        for some in split_every(QUEUEING_SLICE, groups):
            own = collections.browse(sorted(one for _customer, ids in some for one in ids))
            for customer, group in own.grouped("partner_id").items():
                if group._recipient():
                    group[0].write({"task": "mail", "reason": False})
                else:
                    silent.append(customer.id)
            self.env.invalidate_all()
        return silent

    @api.model
    def _send(self, groups: list[models.Model]) -> Self:
        """Queue a mail for each group of collections."""
        notices = self.create(
            [
                {
                    "batch_id": collections.batch_id.id,
                    "partner_id": collections._recipient().id,
                    "collection_ids": [Command.set(collections.ids)],
                }
                for collections in groups
            ]
        )
        mails = self.env.ref("monthly_invoice.mail_template_notice").send_mail_batch(notices.ids)
        for mail in mails:
            notices.browse(mail.res_id).mail_id = mail
        self.env.ref(MAIL_CRON)._trigger()
        return notices

    @api.model
    def _resend_failed(self, batches: models.Model) -> None:
        failed = self.search(Domain("batch_id", "in", batches.ids) & MAIL_FAILED)
        if failed:
            failed.mail_id.mark_outgoing()
            self.env.ref(MAIL_CRON)._trigger()

    def _withdraw(self) -> None:
        """A mail that has not left does not announce a cancelled debit; it can be made again."""
        unsent = self.filtered(lambda notice: notice.mail_id.state in ("outgoing", "exception"))
        unsent.mail_id.unlink()
        unsent.unlink()
