from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import SALES

from .common import SepaCase


class TestOtherCustomer(SepaCase):
    def test_the_mandate_is_dropped_and_posted_invoices_keep_theirs(self):
        buyer = self.new_customer("Garage Esteve", property_payment_term_id=self.term(6).id)
        theirs, seller = self.sign(buyer), self.new_user("seller", SALES)

        def in_the_form(subscription):
            with Form(subscription) as form:
                form.partner_id = buyer

        other = {"mandate_id": theirs.id, "category_id": self.category.copy().id}
        for hand_over in (
            in_the_form,
            lambda subscription: subscription.with_user(seller).write({"partner_id": buyer.id}),
            lambda subscription: subscription.write({"partner_id": buyer.id} | other),
        ):
            owed = self.contract(mandate_id=self.mandate.id)
            hand_over(owed.subscription_id)
            self.assertRecordValues(
                owed,
                [{"mandate_id": self.mandate.id, "direct_debit_category_id": self.category.id}],
            )
            self.assertEqual(self.next_invoice(owed.subscription_id)._debit_mandate(), theirs)

    def test_the_same_customers_new_mandate_serves_their_open_invoices(self):
        invoice = self.contract(mandate_id=self.mandate.id)
        invoice.subscription_id.mandate_id = newer = self.sign(self.customer)
        self.assertEqual(invoice.mandate_id, newer)
