import datetime

from dateutil.relativedelta import relativedelta

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import SQL

from ...rules import revenue
from ...rules.periods import Span

MONTHS_SHOWN = 12
# The days on which each subscription that has ever run is a customer's; `stop` is the day after.
# One that got a new start date for its return counts from its first period.
LIVES = """
    SELECT one.*, partner.commercial_partner_id AS customer,
        CASE WHEN one.billing_anchor < one.date_start AND (NOT one.in_progress OR one.id = ANY(
                ARRAY(SELECT res_id FROM invoice_claim WHERE kind = 'paused' AND was_closed)))
            THEN one.billing_anchor
            ELSE COALESCE(one.date_start, one.create_date::date) END AS start,
        LEAST(one.served_until + 1, CASE WHEN NOT one.active THEN one.billing_stopped_on END,
            'infinity') AS stop
    FROM sale_subscription one JOIN res_partner partner ON partner.id = one.partner_id
    WHERE one.in_progress OR one.billing_stopped_on IS NOT NULL
"""
# What each line brings in a month, from `start` until the day before `stop`. A pause takes it off.
PIECES = """
    SELECT * FROM (
        SELECT line.id AS line_id, line.product_id, life.id AS subscription_id, life.customer,
            life.company_id, life.category_id, life.user_id, life.template_id,
            GREATEST(life.start, line.date_start, span.start) AS start,
            LEAST(life.stop, line.date_end + 1, span.stop) AS stop,
            span.sign * line.price_subtotal::float8 * rate.rate / length.months AS amount
        FROM (%(lives)s) life
        JOIN sale_subscription_line line ON line.sale_subscription_id = life.id
        JOIN unnest(%(templates)s::int[], %(months)s::float8[]) length(id, months)
            ON length.id = life.template_id
        JOIN unnest(%(companies)s::int[], %(currencies)s::int[], %(rates)s::float8[])
            rate(company, currency, rate)
            ON rate.company = life.company_id AND rate.currency = line.currency_id
        CROSS JOIN LATERAL (
            SELECT 1, NULL::date, NULL::date
            UNION ALL SELECT -1, life.billing_stopped_on, life.paused_until
                WHERE life.is_paused AND life.billing_stopped_on IS NOT NULL
            UNION ALL SELECT -1, date_start, date_end + 1 FROM invoice_claim
                WHERE live AND kind = 'paused' AND res_model = 'sale.subscription'
                    AND res_id = life.id
        ) span(sign, start, stop)
        WHERE line.price_subtotal != 0
    ) piece WHERE start < stop
"""
STEPS = """
    SELECT customer, step.day, sum(step.sign * amount), sum(step.sign * count)::int FROM (
        SELECT customer, start, stop, amount, 0 AS count FROM (%(pieces)s) piece
            WHERE subscription_id IN %(among)s
        UNION ALL SELECT customer, start, stop, 0, 1 FROM (%(lives)s) life
            WHERE id IN %(among)s AND start < stop
        UNION ALL SELECT customer, gap.date_start, LEAST(stop, gap.date_end + 1), 0, -1
            FROM (%(lives)s) life JOIN invoice_claim gap ON gap.res_id = life.id
            WHERE life.id IN %(among)s AND gap.kind = 'paused' AND gap.was_closed
                AND gap.date_start < stop
    ) span CROSS JOIN LATERAL (VALUES (start, 1), (stop, -1)) step(day, sign)
    WHERE step.day <= %(until)s GROUP BY 1, 2 ORDER BY 1, 2
"""


class SaleSubscriptionRevenue(models.Model):
    """Each line's recurring revenue today, and at the end of the months before."""

    _name = "sale.subscription.revenue"
    _description = "Recurring Revenue"
    _auto = False
    _order = "date desc, id"
    _rec_name = "subscription_id"

    date = fields.Date(readonly=True)
    is_today = fields.Boolean("Today", readonly=True)
    subscription_id = fields.Many2one("sale.subscription", readonly=True)
    partner_id = fields.Many2one("res.partner", "Customer", readonly=True)
    product_id = fields.Many2one("product.product", readonly=True)
    category_id = fields.Many2one("sale.subscription.category", readonly=True)
    template_id = fields.Many2one("sale.subscription.template", readonly=True)
    user_id = fields.Many2one("res.users", "Salesperson", readonly=True)
    company_id = fields.Many2one("res.company", readonly=True)
    currency_id = fields.Many2one(related="company_id.currency_id")
    amount = fields.Float("Monthly Revenue", digits=(16, 2), readonly=True)

    @property
    def _table_query(self) -> SQL:
        return SQL(
            """
            SELECT line_id::bigint * 16 + number AS id, day AS date, number = %(last)s AS is_today,
                subscription_id, customer AS partner_id, product_id, category_id, template_id,
                user_id, company_id, sum(amount) AS amount
            FROM (%(pieces)s) piece JOIN unnest(%(days)s::date[]) WITH ORDINALITY point(day, number)
                ON start <= day AND day < stop
            GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 HAVING sum(amount) != 0
            """,
            pieces=self._pieces(),
            days=[month.end for month in self._months()],
            last=MONTHS_SHOWN,
        )

    @api.model
    def _months(self) -> list[Span]:
        """The last one ends today."""
        today = self.env.company._billing_today()
        firsts = [today + relativedelta(day=1, months=-back) for back in range(MONTHS_SHOWN)]
        return [Span(day, min(day + relativedelta(day=31), today)) for day in reversed(firsts)]

    @api.model
    def _pieces(self) -> SQL:
        """Every day is valued at today's rates, so that they alone move nothing."""
        env = self.sudo().with_context(active_test=False).env  # only for lengths and rates
        for name in ("sale.subscription", "sale.subscription.line", "invoice.claim"):
            env[name].flush_model()
        env["res.partner"].flush_model(["commercial_partner_id"])
        templates = env["sale.subscription.template"].search(Domain.TRUE)
        currencies = env["product.pricelist"].search_fetch(Domain.TRUE, ["currency_id"]).currency_id
        pairs = [(company, currency) for company in env.companies for currency in currencies]
        return SQL(
            PIECES,
            lives=SQL(LIVES),
            templates=templates.ids,
            months=[template._months() for template in templates],
            companies=[company.id for company, _currency in pairs],
            currencies=[currency.id for _company, currency in pairs],
            rates=[
                currency._get_conversion_rate(
                    currency, company.currency_id, company, company._billing_today()
                )
                for company, currency in pairs
            ],
        )

    @api.model
    def _movements(self, until: datetime.date) -> list[revenue.Movement]:
        """Of the current company's subscriptions that the user may read."""
        subscriptions = self.env["sale.subscription"].with_context(active_test=False)
        among = subscriptions._search([("company_id", "=", self.env.company.id)]).subselect()
        query = SQL(STEPS, pieces=self._pieces(), lives=SQL(LIVES), among=among, until=until)
        return list(revenue.movements(map(revenue.Step._make, self.env.execute_query(query))))

    @api.model
    def _today_sql(self, subscription_id: SQL) -> SQL:
        return SQL(
            "(SELECT COALESCE(sum(amount), 0) FROM (%(pieces)s) piece"
            " WHERE subscription_id = %(id)s AND start <= %(day)s AND %(day)s < stop)",
            pieces=self._pieces(),
            id=subscription_id,
            day=self.env.company._billing_today(),
        )
