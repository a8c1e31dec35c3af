"""Short cuts for journal entries. The overrides in models/run/account_move.py call them."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from odoo import Command, api, models

from ..models.chunked_job import in_bulk

# Journal items do not depend on these.
OF_SENDING = {"sending_data", "is_move_sent", "message_main_attachment_id", "access_token"}
BYSTANDERS = {"state", "posted_before", "is_manually_modified", "made_sequence_gap", *OF_SENDING}
PRICING = ("price_unit", "quantity", "tax_ids")

SequenceFormat = tuple[str, dict[str, Any]]


def prepare_creation(env: api.Environment, vals_list: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Relies on `account.move.create`, which loads each partner's settings with its own query."""
    if not in_bulk(env):
        return vals_list
    partner_ids = {vals.get("partner_id") for vals in vals_list} - {None, False}
    env["res.partner"].browse(partner_ids).mapped("property_account_position_id")
    known: dict[Any, Any] = {}
    return [_with_expected_amounts(env, vals, known) for vals in vals_list]


def _with_expected_amounts(
    env: api.Environment, vals: dict[str, Any], known: dict[Any, Any]
) -> dict[str, Any]:
    """Odoo creates invoice lines at zero and then corrects them, one slow write each.

    Created with what the tax engine is going to say, they need no correction; should they
    differ after all, Odoo corrects them as usual. Relies on `account.move._sync_tax_lines`.
    """
    company, commands = env.company, vals.get("invoice_line_ids") or []
    lines = [command[2] for command in commands if command[0] == Command.CREATE]
    priced = [line for line in lines if line.get("display_type", "product") == "product"]
    if not (
        vals.get("move_type") == "out_invoice"
        and vals.get("company_id", company.id) == company.id
        and vals.get("currency_id") == company.currency_id.id
        and len(lines) == len(commands)
        and all(name in line for line in priced for name in PRICING)
        and not any("balance" in line or "amount_currency" in line for line in priced)
    ):
        return vals
    key = repr([[line.get(n) for n in (*PRICING, "discount", "product_id")] for line in priced])
    if key not in known:
        known[key] = _expected_amounts(env, priced)
    amounts = dict(zip(map(id, priced), known[key], strict=True))
    completed = [Command.create(line | amounts.get(id(line), {})) for line in lines]
    return vals | {"invoice_line_ids": completed}


def _expected_amounts(env: api.Environment, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
    company, taxes = env.company, env["account.tax"]
    items = env["account.move.line"]
    base_lines = [
        taxes._prepare_base_line_for_taxes_computation(
            None,
            tax_ids=taxes.browse(items._fields["tax_ids"].convert_to_cache(line["tax_ids"], items)),
            product_id=env["product.product"].browse(line.get("product_id")),
            currency_id=company.currency_id,
            price_unit=line["price_unit"] or 0,
            quantity=line["quantity"] or 0,
            discount=line.get("discount") or 0,
            rate=1,
            sign=-1,
        )
        for line in lines
    ]
    taxes._add_tax_details_in_base_lines(base_lines, company)
    taxes._round_base_lines_tax_details(base_lines, company)
    taxes._add_accounting_data_in_base_lines_tax_details(base_lines, company)
    results = taxes._prepare_tax_lines(base_lines, company)
    return [amounts for _line, amounts in results["base_lines_to_update"]]


@contextmanager
def without_needless_sync(moves: models.Model, vals: dict[str, Any]) -> Iterator[None]:
    """Relies on `account.move._sync_dynamic_lines`, which obeys `skip_invoice_sync`, and on
    `_check_balanced`, which obeys `check_move_validity`. Posting still checks the balance."""
    with ExitStack() as stack:
        if in_bulk(moves.env) and BYSTANDERS.issuperset(vals):
            stack.enter_context(moves._disable_recursion({}, "skip_invoice_sync"))
            if "state" not in vals:
                stack.enter_context(
                    moves._disable_recursion({}, "check_move_validity", True, False)
                )
        yield


def default_journal(move: models.Model, search: Callable[[], models.Model]) -> models.Model:
    """Relies on `account.move._search_default_journal` going by company and currency alone."""
    if not in_bulk(move.env) or move.move_type != "out_invoice":
        return search()
    found = move.env.cr.precommit.data.setdefault("invoice_run.journals", {})
    # The currency of an invoice that was given none depends on the journal.
    currency = move.env.cache.contains(move, move._fields["currency_id"]) and move.currency_id
    key = move.company_id.id, currency and currency.id
    if key not in found:
        found[key] = search()
    return found[key]


def sequence_format(move: models.Model, look_up: Callable[[], SequenceFormat]) -> SequenceFormat:
    """Relies on `sequence.mixin._get_next_sequence_format` and `_get_sequence_cache`.

    Odoo takes the next number from that cache, yet looks the format up again for every entry.
    """
    if not (in_bulk(move.env) and _numbers_depend_on_journal_alone(move)):
        return look_up()
    cache = move._get_sequence_cache()
    key = ("format", move.journal_id, move.date, move.move_type, bool(move.origin_payment_id))
    if key not in cache:
        cache[key] = look_up()
    text, values = cache[key]
    return text, dict(values)


def _numbers_depend_on_journal_alone(move: models.Model) -> bool:
    """Some localisations number by more, such as the type of document."""
    return not move.journal_id.is_self_billing and all(
        "_get_last_sequence_domain" not in vars(kind) or ".addons.account." in kind.__module__
        for kind in type(move).__mro__
    )
