"""OCA's writer, on debit orders that exist only in memory.

A stored order would make its own payments one by one, and could be cancelled behind its batch.
"""

from typing import Any

from odoo import api, models

from odoo.addons.invoice_run.context_keys import BATCH_FILE

from ..rules import text

# Values of the context key BATCH_FILE.
TRANSACTIONS = object()  # some of a batch's debits, as a file that is valid by itself
FRAME = object()  # the header and the payment blocks, still without their debits


def writes_batch_file(env: api.Environment) -> bool:
    return env.context.get(BATCH_FILE) in (TRANSACTIONS, FRAME)


class AccountPaymentOrder(models.Model):
    _inherit = "account.payment.order"

    def _generate_group_header_block(self, parent_node: Any, gen_args: dict[str, Any]) -> Any:
        if writes_batch_file(self.env):
            gen_args["name_maxsize"] = text.NAME_LENGTH  # the schema allows more than SEPA does
        return super()._generate_group_header_block(parent_node, gen_args)

    @api.model
    def _prepare_field(
        self,
        field_name: str,
        value: Any,
        max_size: int,
        gen_args: dict[str, Any],
        raise_if_oversized: bool = False,
    ) -> str:
        if writes_batch_file(self.env) and value and isinstance(value, str):
            value = text.to_sepa(value)
        return super()._prepare_field(field_name, value, max_size, gen_args, raise_if_oversized)

    @api.model
    def _validate_xml(self, xml_bytes: bytes, gen_args: dict[str, Any]) -> None:
        # The batch validates the frame once the debits are in it.
        if self.env.context.get(BATCH_FILE) is not FRAME:
            super()._validate_xml(xml_bytes, gen_args)
