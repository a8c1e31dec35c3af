from datetime import datetime, time, timedelta

from dateutil.relativedelta import relativedelta

from odoo import Command, api, models


class BillingDemo(models.AbstractModel):
    _inherit = "billing.demo"

    @api.model
    def _load_invoice_run_usage(self) -> None:
        """A telephone customer: the month before last is billed, and last month's calls wait."""
        company = self.env.company
        client = self._customers("invoice_run_usage", ["Taxis Morel"])
        client.ref = "MOREL"
        national, abroad, rental = (
            self._product(f"invoice_run_usage.demo_product_{key}", name, price)
            for key, name, price in (
                ("national", "National calls, per minute", 0.008),
                ("abroad", "International calls, per minute", 0.12),
                ("rental", "Line rental", 20),
            )
        )
        national.default_code, abroad.default_code = "NAT", "INT"
        today = company._billing_today()
        start = datetime.combine(today - relativedelta(months=2, day=1), time(9))
        self.env["invoice.usage"].add_records(
            [
                {
                    "partner_id": client.id,
                    "product_id": (national if number % 4 else abroad).id,
                    "time": start + timedelta(days=number // 3, minutes=number * 47 % 480),
                    "quantity": 2 + number * 7 % 41,
                    "description": f"Call to +33 1 99 00 {number % 90 + 10} 12"
                    if number % 4
                    else f"Call to +44 20 7946 0{number + 100}",
                    "reference": f"CALL-{number + 1:04}",
                }
                for number in range(3 * (today - start.date()).days)
            ]
        )
        values = {
            "name": "Taxis Morel: telephone",
            "partner_id": client.id,
            "user_id": self.env.ref("base.user_admin").id,
            "discount": 10,
            "concept_ids": [Command.create({"product_id": rental.id})],
        }
        if self._can_invoice():
            journal = self._record(
                "invoice_run_usage.demo_journal",
                "account.journal",
                {"name": "Telephone", "code": "TEL", "type": "sale"},
            )
            values |= {"journal_id": journal.id, "tax_ids": company.account_sale_tax_id.ids}
        quiet = self.with_context(mail_auto_subscribe_no_notify=True)
        schedule = quiet._record("invoice_run_usage.demo_schedule", "invoice.schedule", values)
        if self._can_invoice():
            period = schedule._timetable().period_before(today - relativedelta(months=1))
            schedule._new_execution(None, period, None)._attempt().run_id._start()
        schedule.write({"email_to": client.email, "delivery": "send"})
