from typing import Any

from odoo import models

# subscription_oca's French gives "Ready to start" as "Raison". A translation file cannot replace
# it.
MISTRANSLATED = ("subscription_stage_ready", "selection__sale_subscription_stage__type__pre")


class IrModuleModule(models.Model):
    _inherit = "ir.module.module"

    def _update_translations(self, *args: Any, **kwargs: Any) -> None:
        super()._update_translations(*args, **kwargs)
        if "invoice_run" not in self.mapped("name"):
            return
        languages = [
            code for code, _name in self.env["res.lang"].get_installed() if code.startswith("fr")
        ]
        for name in MISTRANSLATED:
            for record in self.env.ref(f"subscription_oca.{name}", raise_if_not_found=False) or ():
                record.invalidate_recordset(["name"])
                wrong = [
                    code for code in languages if record.with_context(lang=code).name == "Raison"
                ]
                if wrong:
                    record.update_field_translations(
                        "name", dict.fromkeys(wrong, "Prêt à démarrer")
                    )
