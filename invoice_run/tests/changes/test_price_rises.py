from odoo.exceptions import UserError

from ..change_case import ChangeCase
from ..common import SALES


class TestPriceRises(ChangeCase):
    def rise(self, subscriptions, **values):
        rises = self.env["sale.subscription.price.rise"].with_user(self.new_user("seller", SALES))
        return rises.create({"subscription_ids": subscriptions.ids, "date": "2027-03-01", **values})

    def test_a_percentage_is_previewed_then_applied_once_in_chunks(self):
        self.set_limits(inline_limit=1, chunk_size=1)
        monthly, yearly, ended = (
            self.contract_of(9.99),
            self.yearly(),
            self.contract_of(10, date="2027-02-28"),
        )
        mail = self.env.ref("invoice_run.mail_template_price_rise")
        rise = self.rise(monthly + yearly + ended, percent=5, mail_template_id=mail.id)
        rise.action_preview()
        items = rise.item_ids.sorted(lambda item: item.subscription_id.id)
        self.assertEqual(items.mapped("amount_after"), [10.49, 1260, 10])
        self.assertFalse(monthly.change_ids)
        rise.action_apply()
        rise.action_apply()
        self.run_cron()
        self.assertEqual(items.mapped("state"), ["changed", "changed", "skipped"])
        self.assertIn("10.49", monthly.message_ids.filtered("partner_ids").ensure_one().body)
        self.daily_job("2027-03-01")
        self.assertEqual(
            (self.amounts(monthly), self.amounts(yearly)), ([9.99, 9.99, 10.49], [1200, 50])
        )
        self.assertRaises(UserError, rise.write, {"percent": 6})

    def test_a_new_price_for_one_product_reaches_lines_that_start_later(self):
        subscription = self.contract_of(10)
        self.current(subscription).change_from("2027-04-01", {"product_uom_qty": 2})
        self.current(subscription).copy(
            {"product_id": self.new_product().id, "price_unit": 1, "date_start": False}
        )
        self.rise(subscription, mode="price", price=12, product_ids=self.product.ids).action_apply()
        self.daily_job("2027-04-01")
        self.assertEqual(self.amounts(subscription), [10, 12, 14, 26])
