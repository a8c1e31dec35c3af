"""Sending beside Odoo's Peppol and Veri*Factu, which commit. Runs inside an Odoo process.

Their calls to outside services are replaced, and any other request by HTTP fails.
"""

import base64
import os
import secrets
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import requests

from odoo import Command
from odoo.tools import file_open

from odoo.addons.base.models.ir_cron import IrCron

CERTIFICATE = (
    "l10n_es_edi_verifactu/demo/certificates/"
    "Certificado_RPJ_A39200019_CERTIFICADO_ENTIDAD_PRUEBAS_5_Pre.p12"
)
ZEEP = "odoo.addons.l10n_es_edi_verifactu.models.verifactu_document._get_zeep_operation"
SEND = "account.ir_cron_account_move_send"
FAILS_FOR_13 = "{{ 1 / (object.amount_untaxed - 13) if object.amount_untaxed else '' }}"


def offline():
    down = requests.ConnectionError("The service is down.")
    return patch.object(requests.Session, "send", side_effect=down)


def install(env):
    names = ["account_peppol", "l10n_es_edi_verifactu"]
    with offline():
        env["ir.module.module"].search([("name", "in", names)]).button_immediate_install()


@contextmanager
def services(env, log, on_peppol=lambda: None, down=("registration",)):
    """Peppol takes everything, and notes each document in `log`. The tax office takes nothing,
    and with "registration_xml" down it does not even serve the description of its service."""

    def tax_office(_company, operation):
        if operation in down:
            raise requests.ConnectionError("The tax office is down.")
        return lambda *_: None, {}

    def peppol(_user, _endpoint, params):
        with Path(log).open("a") as file:
            file.writelines(f"{one['filename']}\n" for one in params["documents"])
        on_peppol()
        return {"messages": [{"message_uuid": secrets.token_hex()} for _ in params["documents"]]}

    def look_up(_partner, endpoint, *_args, **_kwargs):
        return "valid" if endpoint == "0477472701" else "not_valid"

    with ExitStack() as stack:
        for replacement in (
            offline(),
            patch(ZEEP, tax_office),
            patch.object(
                env.registry["account_edi_proxy_client.user"], "_call_peppol_proxy", peppol
            ),
            patch.object(env.registry["res.partner"], "_get_peppol_verification_state", look_up),
        ):
            stack.enter_context(replacement)
        yield


def set_up(env, report_url):
    """One Spanish company, which reports to the tax office, and is on Peppol."""
    address = {"street": "Gran Via 1", "zip": "28013", "city": "Madrid", "email": "us@example.com"}
    company = env["res.company"].create(
        {"name": "Cobros", "country_id": env.ref("base.es").id, "vat": "ESA39200019", **address}
    )
    env = env["res.company"].with_company(company).env
    env["account.chart.template"].try_loading("es_pymes", company, install_demo=False)
    with file_open(CERTIFICATE, "rb") as file:
        content = base64.b64encode(file.read())
    env["certificate.certificate"].create(
        {"content": content, "pkcs12_password": "1234", "scope": "verifactu"}
    )
    company.write({"l10n_es_edi_verifactu_required": True, "account_peppol_proxy_state": "sender"})
    env["account_edi_proxy_client.user"].create(
        {
            "id_client": "client",
            "proxy_type": "peppol",
            "edi_mode": "test",
            "edi_identification": "9920:ESA39200019",
            "private_key_id": env["certificate.key"]._generate_rsa_private_key(company).id,
        }
    )
    account = {"partner_id": company.partner_id.id, "acc_number": "ES9121000418450200051332"}
    env["res.partner.bank"].create(account | {"allow_out_payment": True})
    parameters = {"report.url": report_url, "report.print_delay": "1", "invoice_run.print_size": 3}
    for name, value in parameters.items():
        env["ir.config_parameter"].set_param(name, value)
    (env["ir.cron"].search([]) - env.ref(SEND)).active = False
    env.ref("account.email_template_edi_invoice").subject = FAILS_FOR_13
    return env


def bill(env, *customers):
    """A run with an invoice for each (sending method, amount)."""
    template = env["sale.subscription.template"].create(
        {"name": "Plan", "invoicing_mode": "invoice_send"}
    )
    tax = env["account.chart.template"].ref("account_tax_template_s_iva21s", False)
    product = env["product.product"].create({"name": "Plan", "taxes_id": tax and tax.ids})
    pricelist = env["product.pricelist"].create({"name": "Euros"})
    for method, amount in customers:
        abroad = {"country_id": env.ref("base.be").id, "vat": "BE0477472701"}
        at_home = {"country_id": env.ref("base.es").id, "vat": "ESF35999705"}
        customer = env["res.partner"].create(
            {"name": "Customer", "email": "ap@example.com", "invoice_sending_method": method}
            | (abroad | {"invoice_edi_format": "ubl_bis3"} if method == "peppol" else at_home)
        )
        line = {"product_id": product.id, "price_unit": amount}
        env["sale.subscription"].create(
            {
                "partner_id": customer.id,
                "template_id": template.id,
                "pricelist_id": pricelist.id,
                "in_progress": True,
                "sale_subscription_line_ids": [Command.create(line)],
            }
        )
    last = env["invoice.run.item"].search([], order="id desc", limit=1)
    env["sale.subscription"].cron_subscription_management()
    return env["invoice.run.item"].search([("id", ">", last.id or 0)]).ids


def send(env):
    env.ref(SEND)._trigger()
    env.cr.commit()
    IrCron._process_jobs(env.cr.dbname)
    env.cr.commit()


def kill():
    os._exit(0)


def kill_before_saving_pdfs(env):
    sender = env.registry["account.move.send"]
    patch.object(sender, "_link_invoice_documents", lambda *_: kill()).start()


def outcome(env, item_ids):
    """For each: the ways taken, its mails, PDFs and reports to the tax office, and why not."""
    env.invalidate_all()
    files = [("res_model", "=", "account.move"), ("res_field", "=", "invoice_pdf_report_file")]
    return [
        [
            item.sent_by or "",
            len(item.move_id.message_ids.filtered(lambda one: one.message_type == "comment")),
            env["ir.attachment"].search_count([*files, ("res_id", "=", item.move_id.id)]),
            len(item.move_id.l10n_es_edi_verifactu_document_ids),
            item.send_reason or "",
        ]
        for item in env["invoice.run.item"].browse(item_ids)
    ]
