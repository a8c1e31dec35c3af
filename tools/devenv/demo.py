"""Turn a new database into the demo: a company in euros with our addons' demo data.

Odoo's own demo data stays out, since it keeps its books in dollars.
"""

import base64
from pathlib import Path

from odoo.api import Environment
from odoo.tools.convert import convert_file

from .project import addons, manifest, with_dependencies

BUNDLES = ["web.assets_web", "web.assets_web_print", "web.report_assets_common"]
LOGO = Path(__file__).with_name("demo_logo.png")


def load(env: Environment) -> None:
    env = env(context={**env.context, "mail_auto_subscribe_no_notify": True})
    parameters = env["ir.config_parameter"]
    loaded = parameters.get_param("devenv.demo_loaded", "").split()
    if not loaded:
        _set_up_company(env)
    for addon in filter(addons().__contains__, with_dependencies(addons())):
        if addon not in loaded and env["ir.module.module"]._get(addon).state == "installed":
            for name in manifest(addon).get("demo", []):
                convert_file(env, addon, name, {}, mode="init", noupdate=True)
            loaded.append(addon)
    parameters.set_param("devenv.demo_loaded", " ".join(loaded))
    # Compiled once here, not on the first page of each copy of the database.
    for name in BUNDLES:
        bundle = env["ir.qweb"]._get_asset_bundle(name)
        bundle.css()
        if bundle.javascripts:
            bundle.js()


def _set_up_company(env: Environment) -> None:
    euro = env.ref("base.EUR")
    euro.active = True
    env.company.write(
        {
            "name": "Lumen Services",
            "currency_id": euro.id,
            "street": "12 rue des Tanneurs",
            "zip": "69002",
            "city": "Lyon",
            "country_id": env.ref("base.fr").id,
            "email": "billing@lumen.example",
            "logo": base64.b64encode(LOGO.read_bytes()),
            "external_report_layout_id": env.ref("web.external_layout_standard").id,
        }
    )
    env["product.pricelist"].with_context(active_test=False).search([]).currency_id = euro
    env.ref("base.USD").active = False
    # The generic chart takes every customer outside the United States for an export.
    env["account.fiscal.position"].search([]).auto_apply = False
    # New records, since the chart's own get the chart's names in each language that is added.
    usual = env.company.account_sale_tax_id
    group = usual.tax_group_id.copy({"name": "VAT 20%"})
    env.company.account_sale_tax_id = usual.copy(
        {"name": "VAT 20%", "amount": 20, "tax_group_id": group.id, "invoice_label": "20%"}
    )
    admin = env.ref("base.user_admin")
    admin.write({"email": "admin@lumen.example", "tour_enabled": False})
    admin.action_id = env.ref("invoice_run.overview_action").id
    if "odoobot_state" in admin:
        admin.odoobot_state = "disabled"
