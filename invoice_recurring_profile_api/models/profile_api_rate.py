import math

from odoo import api, fields, models
from odoo.tools import SQL

from ..rules import limits


class ProfileApiRate(models.Model):
    """Each user's calls in the current minute, in the database so that all workers share them."""

    _name = "profile.api.rate"
    _description = "API Call Count"
    _log_access = False

    user_id = fields.Many2one("res.users", required=True, ondelete="cascade")
    since = fields.Datetime(required=True)
    calls = fields.Integer(required=True)

    _one_per_user = models.UniqueIndex("(user_id)")

    @api.model
    def _limit(self) -> int:
        parameters = self.env["ir.config_parameter"].sudo()  # closed to ordinary users
        value = str(parameters.get_param("invoice_recurring_profile_api.calls_per_minute", ""))
        return int(value) if value.isdecimal() and int(value) else limits.CALLS_PER_MINUTE

    @api.model
    def _count_call(self) -> tuple[int, int]:
        """Count a call of the user's. Return the calls of this minute, and its seconds left.

        This commits, so call it before the work: a call that is then refused counts too. The
        lock comes before the transaction's snapshot, so workers queue instead of colliding.
        """
        cr = self.env.cr
        cr.commit()  # pylint: disable=invalid-commit
        cr.execute("LOCK TABLE profile_api_rate IN SHARE ROW EXCLUSIVE MODE")
        cr.execute(
            SQL(
                """
                INSERT INTO profile_api_rate AS r (user_id, since, calls)
                VALUES (%(user)s, %(now)s, 1)
                ON CONFLICT (user_id) DO UPDATE SET
                    calls = CASE WHEN %(current)s THEN r.calls + 1 ELSE 1 END,
                    since = CASE WHEN %(current)s THEN r.since ELSE EXCLUDED.since END
                RETURNING calls, 60 - EXTRACT(EPOCH FROM %(now)s - since)
                """,
                user=self.env.uid,
                now=SQL("(clock_timestamp() AT TIME ZONE 'UTC')"),
                current=SQL("EXCLUDED.since < r.since + INTERVAL '1 minute'"),
            )
        )
        calls, seconds_left = cr.fetchone()
        cr.commit()  # pylint: disable=invalid-commit
        return calls, max(math.ceil(seconds_left), 1)
