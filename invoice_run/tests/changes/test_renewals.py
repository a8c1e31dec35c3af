from ..change_case import ChangeCase
from ..common import day

YEAR = {"recurring_rule_boundary": "limited", "recurring_rule_count": 12}
RENEWING = YEAR | {
    "at_term_end": "renew",
    "renewal_count": 6,
    "notice_count": 3,
    "reminder_days": 30,
}


class TestRenewals(ChangeCase):
    def term(self, subscription, on):
        self.daily_job(on)
        subscription.invalidate_recordset()
        dialog = self.env["sale.subscription.end.wizard"].with_context(
            default_subscription_id=subscription.id
        )
        days = (
            subscription.term_start,
            subscription.term_end,
            subscription.notice_date,
            dialog.create({}).last_day,
        )
        return " ".join(map(str, days))

    def test_terms_and_the_earliest_end(self):
        subscription = self.contract_of(10, template=RENEWING)
        for today, expected in (
            ("2027-09-30", "2027-01-01 2027-12-31 2027-09-30 2027-12-31"),
            ("2027-10-01", "2027-01-01 2027-12-31 2027-09-30 2028-06-30"),
            ("2028-01-01", "2028-01-01 2028-06-30 2028-03-31 2028-06-30"),
        ):
            self.assertEqual(self.term(subscription, today), expected)
        self.assertEqual((len(subscription.invoice_ids), subscription.date), (13, False))

    def test_one_reminder_for_each_term(self):
        subscription, counts = self.contract_of(10, template=RENEWING), []
        for today in ("2027-08-30", "2027-09-02", "2027-09-03", "2028-03-01"):
            self.daily_job(today)
            mails = subscription.message_ids.filtered("partner_ids")
            counts.append(len(mails))
        self.assertEqual(counts, [0, 1, 1, 2])
        self.assertIn("03/31/2028", mails[0].body)

    def test_a_template_ends_unless_someone_renews(self):
        subscription = self.contract_of(10, template=YEAR)
        self.daily_job("2028-02-10")
        self.assertEqual((len(subscription.invoice_ids), subscription.stage_type), (12, "post"))
        subscription.action_renew()
        self.daily_job()
        self.assertEqual(
            (self.amounts(subscription), subscription.date), ([10] * 14, day("2028-12-31"))
        )

    def test_a_template_that_starts_renewing_takes_its_subscriptions_along(self):
        subscription = self.contract_of(10, template=YEAR)
        typed = self.subscribe(subscription.template_id, date="2027-05-31")
        subscription.template_id.at_term_end = "renew"
        self.assertEqual((subscription.date, typed.date), (False, day("2027-05-31")))
