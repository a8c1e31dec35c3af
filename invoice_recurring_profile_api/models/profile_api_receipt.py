import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from odoo import api, fields, models

from odoo.addons.invoice_run.models.chunked_job import racing

from ..rules import limits, values
from ..rules.values import BadInputError

HEADER = "Idempotency-Key"


class ProfileApiReceipt(models.Model):
    """The answer to a call with an Idempotency-Key, written in that call's own transaction."""

    _name = "profile.api.receipt"
    _description = "API Receipt"

    user_id = fields.Many2one("res.users", required=True, ondelete="cascade")
    key = fields.Char(required=True)
    digest = fields.Char(required=True)
    answer = fields.Text()

    _once = models.UniqueIndex("(user_id, key)")

    @api.model
    def _answer_once(self, key: str, call: Any, work: Callable[[], Any]) -> Any:
        """The result of `work`, or its earlier result if this user has used the key for `call`."""
        if not 0 < len(values.parse(HEADER, "text", key)) <= limits.KEY_LENGTH:
            raise BadInputError(HEADER, f"1 to {limits.KEY_LENGTH} characters.")
        try:
            digest = hashlib.sha256(json.dumps(call, sort_keys=True).encode()).hexdigest()
        except RecursionError:
            raise BadInputError("body", "the JSON is nested too deeply.") from None
        receipts = self.sudo()  # closed to users; each only reaches their own
        if receipt := receipts.search([("user_id", "=", self.env.uid), ("key", "=", key)]):
            if receipt.digest != digest:
                raise BadInputError(HEADER, "already used for a different request.")
            return json.loads(receipt.answer)
        # A twin that runs at the same moment waits here, is retried, and finds the receipt.
        with racing(self.env):
            receipt = receipts.create({"user_id": self.env.uid, "key": key, "digest": digest})
        answer = work()
        receipt.answer = json.dumps(answer)
        return answer

    @api.autovacuum
    def _gc_receipts(self) -> None:
        oldest = fields.Datetime.now() - timedelta(days=limits.KEY_DAYS)
        self.search([("create_date", "<", oldest)]).unlink()
