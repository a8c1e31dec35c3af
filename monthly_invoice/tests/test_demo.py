from .common import DebitCase


class TestDemo(DebitCase):
    def test_the_demo_batch_is_ready_on_the_years_last_day(self):
        """The day on which the first debit is furthest from the invoice's month and year."""
        self.travel("2027-12-31")
        self.env["billing.demo"]._load_invoice_run()
        self.env["billing.demo"]._load_monthly_invoice()
        if hasattr(self.env["billing.demo"], "_load_monthly_invoice_sepa"):
            self.env["billing.demo"]._load_monthly_invoice_sepa()
        self.assertEqual(self.env["sale.subscription"].search_count([]), 40)
        invoices = self.env["account.move"].search([("move_type", "=", "out_invoice")])
        self.assertEqual(set(invoices.mapped("state")), {"draft", "posted", "cancel"})
        self.assertLessEqual(
            {"not_paid", "partial", "reversed"}, set(invoices.mapped("payment_state"))
        )
        batch = self.env.ref("monthly_invoice.demo_batch")
        self.assertEqual(batch._setup_problems(), [])
        self.assertGreater(batch.debit_count, 20)

        # The README's steps
        order = self.env.ref("monthly_invoice.demo_quotation")
        order.action_confirm()
        order.subscription_ids.manual_invoice()
        order.subscription_ids.action_invoice_ahead()
        invoices = order.subscription_ids.invoice_ids.sorted("id")
        self.assertEqual([len(invoice.direct_debit_ids) for invoice in invoices], [1, 12])
