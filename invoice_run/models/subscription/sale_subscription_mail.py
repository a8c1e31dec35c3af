from odoo import api, models


class SaleSubscriptionMail(models.AbstractModel):
    _name = "sale.subscription.mail"
    _description = "Mail About a Subscription"

    @api.model
    def _send(
        self, subscription: models.Model, template: models.Model, about: models.Model | None = None
    ) -> bool:
        """Queue a mail, and keep it among the messages. `about` is the record that it is for."""
        about, contacts = (
            about or subscription,
            subscription.partner_id | subscription.partner_invoice_id,
        )
        if not (recipient := contacts.filtered("email")[:1]):
            subscription._message_log(
                body=self.env._("Not mailed, for lack of an address: %(mail)s", mail=template.name)
            )
            return False
        subject, body, sender = (
            template._render_field(name, about.ids, set_lang=recipient.lang)[about.id]
            for name in ("subject", "body_html", "email_from")
        )
        subscription.with_context(mail_notify_force_send=False).message_post(
            subject=subject,
            body=body,
            email_from=sender or None,
            partner_ids=recipient.ids,
            message_type="comment",
            subtype_xmlid="mail.mt_comment",
        )
        subscription.env.ref("mail.ir_cron_mail_scheduler_action")._trigger()
        return True
