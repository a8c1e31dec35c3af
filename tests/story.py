"""The main story on the server: an order, its invoice and debits, a batch, mail, and back.

It runs inside whichever Odoo a test has set up, an older commit's too, so it imports nothing of
the repository and keeps to the names that scripts rely on.
"""

from freezegun import freeze_time

from odoo import Command

TODAY = "2027-03-10 09:00:00"
LOGIN = "story_accountant"
CUSTOMER = "accounts@roussel.example"
GROUPS = ["account.group_account_manager", "sales_team.group_sale_manager"]


def same(found, expected):
    assert found == expected, f"found {found!r}, expected {expected!r}"


class Story:
    """A contract of 1,200 a year plus the company's usual tax, sold on 10 March."""

    def __init__(self, company):
        self.setup = company.with_company(company).env
        self.company = company.with_env(self.setup)
        login = f"{LOGIN}_{company.id}"
        users = self.setup["res.users"].with_context(no_reset_password=True)
        accountant = users.search([("login", "=", login)]) or users.create(
            {
                "name": "Accountant",
                "login": login,
                "email": "accountant@company.example",
                "company_id": company.id,
                "company_ids": company.ids,
                "group_ids": [self.setup.ref(group).id for group in GROUPS],
            }
        )
        self.env = self.setup(user=accountant, su=False)

    @property
    def invoice(self):
        sold = [("partner_id.email", "=", CUSTOMER), ("move_type", "=", "out_invoice")]
        return self.env["account.move"].search(sold)

    @property
    def batch(self):
        category = self.invoice.subscription_id.category_id
        return self.env["direct.debit.batch"].search([("category_id", "=", category.id)])

    @property
    def payment(self):
        return self.env["account.payment"].search([("partner_id.email", "=", CUSTOMER)])

    def tell(self):
        """The whole story. Returns what was booked, which depends on the chart of accounts."""
        booked = self.bill_and_collect()
        self.mail_and_cancel()
        return booked

    @freeze_time(TODAY, tick=True)
    def bill_and_collect(self):
        order = self._quotation()
        order.action_confirm()
        subscription = order.subscription_ids
        same(str(subscription.date), "2030-12-31")
        # Keeps whatever else the database holds out of the batch.
        category = subscription.category_id.create({"name": f"Story {self.company.id}"})
        subscription.category_id = category

        subscription.manual_invoice()
        subscription.manual_invoice()
        [invoice] = self.invoice
        debits, total = invoice.direct_debit_ids, invoice.amount_total
        same((invoice.state, invoice.amount_untaxed), ("posted", 1000))
        same(str(subscription.recurring_next_date), "2028-01-01")
        days = ["2027-03-12", *(f"2027-{month:02}-01" for month in range(4, 13))]
        plan = [(day, round(total / 10, 2)) for day in days]
        same([(str(debit.date), debit.amount) for debit in debits], plan)
        due = invoice.line_ids.filtered(lambda item: item.display_type == "payment_term")
        same(sorted((str(item.date_maturity), item.balance) for item in due), plan)

        method = self._payment_method()
        batch = self.env["direct.debit.batch"].create(
            {
                "category_id": category.id,
                "date_from": "2027-03-01",
                "date_to": "2027-03-31",
                "journal_id": method.journal_id.id,
                "payment_method_line_id": method.id,
            }
        )
        batch.action_execute()
        [payment] = self.payment
        same((batch.state, batch.amount_total), ("executed", debits[0].amount))
        same((payment.amount, payment.is_reconciled), (debits[0].amount, True))
        same(debits.mapped("state"), ["paid"] + 9 * ["unpaid"])
        same(invoice.amount_residual, round(total - payment.amount, 2))
        return {"invoice": self._by_account(invoice), "payment": self._by_account(payment.move_id)}

    @freeze_time(TODAY, tick=True)
    def mail_and_cancel(self):
        invoice, batch, subscription = self.invoice, self.batch, self.invoice.subscription_id
        subscription.manual_invoice()
        same(self.invoice, invoice)

        mails = self.setup["mail.mail"]
        before = mails.search([])
        batch.action_send_to_customers()
        [mail] = mails.search([]) - before
        assert invoice.name in mail.body_html, mail.body_html
        mail.send(raise_exception=True)

        batch.action_cancel()
        same((batch.state, self.payment.state), ("cancelled", "canceled"))
        same(invoice.direct_debit_ids.mapped("state"), 10 * ["unpaid"])
        same(invoice.amount_residual, invoice.amount_total)
        invoice.button_draft()
        invoice.button_cancel()
        same(str(subscription.recurring_next_date), "2027-03-10")

    def _quotation(self):
        setup, company = self.setup, self.company
        company.email = company.email or "billing@company.example"
        customer = setup["res.partner"].create(
            {
                "name": "Clinique Roussel",
                "is_company": True,
                "email": CUSTOMER,
                "country_id": company.account_fiscal_country_id.id,
            }
        )
        product = setup["product.product"].create(
            {
                "name": "Maintenance",
                "type": "service",
                "list_price": 1200,
                "company_id": company.id,
                "taxes_id": company.account_sale_tax_id.ids,
                "subscribable": True,
                "subscription_template_id": setup.ref("monthly_invoice.template_three_years").id,
            }
        )
        pricelist = setup["product.pricelist"].create(
            {"name": "Contracts", "currency_id": company.currency_id.id}
        )
        return self.env["sale.order"].create(
            {
                "partner_id": customer.id,
                "pricelist_id": pricelist.id,
                "payment_term_id": setup.ref("monthly_invoice.payment_term_06").id,
                "order_line": [Command.create({"product_id": product.id})],
            }
        )

    def _payment_method(self):
        bank = self.env["account.journal"].search([("type", "=", "bank")], limit=1)
        method = bank.inbound_payment_method_line_ids.filtered(lambda m: m.code == "manual")[0]
        method.payment_account_id = self.setup["account.chart.template"].ref(
            "account_journal_payment_debit_account_id"
        )
        return method

    def _by_account(self, move):
        return {
            account.code: round(sum(items.mapped("balance")), 2)
            for account, items in move.line_ids.grouped("account_id").items()
        }
