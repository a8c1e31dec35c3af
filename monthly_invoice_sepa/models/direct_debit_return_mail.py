from markupsafe import Markup

from odoo import Command, api, models
from odoo.tools import format_amount, format_date, split_every

from odoo.addons.invoice_run.context_keys import RETURN_OUTCOME
from odoo.addons.invoice_run.models.chunked_job import COLLISIONS
from odoo.addons.monthly_invoice.models.direct_debit_notice import MAIL_CRON

MAILING_SLICE = 100


class DirectDebitReturnMail(models.AbstractModel):
    """One mail for each customer, about all the debits that have just come back.

    The template, which a company may have edited, tells of the first; the rest is added to it.
    """

    _name = "direct.debit.return.mail"
    _description = "Mail About Returned Debits"

    @api.model
    def _send(self, collections: models.Model) -> None:
        for groups in split_every(MAILING_SLICE, collections.grouped("partner_id").values()):
            for group in groups:
                try:
                    with self.env.cr.savepoint():
                        self._send_one(group)
                except COLLISIONS:
                    raise
                except Exception as error:
                    cause = self.env["chunked.job"]._describe_error(error)
                    failure = self.env._("Could not be mailed: %(cause)s", cause=cause)
                    for collection in group:
                        collection.reason = f"{collection.reason} {failure}"
                group.write({"untold_outcome": False, "untold_answer_id": False})
            self.env.invalidate_all()
        if collections:
            self.env.ref(MAIL_CRON)._trigger()

    @api.model
    def _send_one(self, collections: models.Model) -> None:
        first, recipient = collections[0], collections._recipient()
        template = self.env.ref("monthly_invoice_sepa.mail_template_return")
        mail = template.with_context(**{RETURN_OUTCOME: first.untold_outcome}).send_mail_batch(
            first.ids, email_values={"recipient_ids": [Command.set(recipient.ids)]}
        )
        speaking = self.with_context(lang=recipient.lang)
        texts = [speaking._also_returned(collection) for collection in collections[1:]]
        not_retried = collections.filtered(lambda collection: collection.untold_outcome != "retry")
        texts += [speaking._how_to_pay(own) for own in not_retried.grouped("move_id").values()]
        if texts:
            body = str(mail.body_html)
            end = body.rfind("<p") if body.count("</p>") > 1 else len(body)  # before the signature
            added = str(Markup().join(Markup("<p>%s</p>") % text for text in texts))
            mail.body = mail.body_html = body[:end] + added + body[end:]

    @api.model
    def _also_returned(self, collection: models.Model) -> str:
        line = collection.return_line_id.with_env(self.env)
        text = self.env._(
            "Also returned: %(amount)s for the invoice %(invoice)s (%(reason)s).",
            amount=format_amount(self.env, collection.amount, collection.currency_id),
            invoice=collection.move_id.name,
            reason=line.reason_id.name,
        )
        if collection.untold_outcome != "retry":
            return text
        day = format_date(self.env, collection.debit_id.retry_date)
        return f"{text} {self.env._('We will debit it again on or after %(date)s.', date=day)}"

    @api.model
    def _how_to_pay(self, collections: models.Model) -> str:
        """For the returns of one invoice."""
        invoice, journal = collections.move_id, collections.batch_id[0].journal_id
        account = invoice.partner_bank_id or journal.bank_account_id
        values = {
            "amount": format_amount(
                self.env, sum(collections.mapped("amount")), invoice.currency_id
            ),
            "account": account.acc_number,
            "reference": invoice.payment_reference or invoice.name,
        }
        if not account:
            return self.env._("Please pay %(amount)s, with the reference %(reference)s.", **values)
        return self.env._(
            "You can pay %(amount)s by transfer to %(account)s, with the reference %(reference)s.",
            **values,
        )
