"""What schedules and runs by hand add to an item, and the tasks on its draft."""

from datetime import date

from odoo import fields, models


class InvoiceRunItem(models.Model):
    _inherit = "invoice.run.item"

    task = fields.Selection(selection_add=[("post", "Post"), ("discard", "Discard")])
    schedule_id = fields.Many2one("invoice.schedule", index="btree_not_null")
    invoice_date = fields.Date(help="Schedules that share a run may date their invoices apart.")
    reader_id = fields.Many2one("res.users", "Read As")

    def _invoice_date(self) -> date:
        if self.run_id.scope_key:
            return self.invoice_date or self.company_id._billing_today()
        return super()._invoice_date()

    def _queue_mail(self) -> None:
        """The invoice of a client's own schedule goes to that schedule's addresses, or nowhere."""
        own = self.filtered("run_id.client_schedule_id")
        for item in own.filtered(lambda item: item.delivery == "send"):
            if addresses := item.run_id.client_schedule_id.email_to:
                item.move_id._queue_mail(item.mail_template_id)
                item.move_id.sending_data = item.move_id.sending_data | {"email_to": addresses}
        super(InvoiceRunItem, self - own)._queue_mail()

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

    def _task_failed(self, task: str, reason: str) -> None:
        if task in ("post", "discard"):
            self.reason = self.env._("Still a draft: %(cause)s", cause=reason)
        else:
            super()._task_failed(task, reason)
