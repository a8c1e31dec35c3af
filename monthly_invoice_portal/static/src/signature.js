import { Component, onMounted, useExternalListener, useRef, useState } from "@odoo/owl";
import { registry } from "@web/core/registry";
import { NameAndSignature } from "@web/core/signature/name_and_signature";

/** Odoo's signature, as two fields of an ordinary form. */
class MandateSignature extends Component {
    static template = "monthly_invoice_portal.MandateSignature";
    static components = { NameAndSignature };
    static props = { name: String };

    setup() {
        this.image = useRef("image");
        this.signature = useState({
            name: this.props.name,
            getSignatureImage: () => "",
            resetSignature: () => {},
        });
        useExternalListener(document, "submit", this.keepImage, { capture: true });
        // Odoo's component takes the focus as it appears, away from the mandate's text or from the
        // field that is being typed in. It cannot while it is inert.
        const frame = useRef("frame");
        onMounted(() => (frame.el.inert = false));
    }

    keepImage() {
        const drawn = this.signature.isSignatureEmpty ? "" : this.signature.getSignatureImage();
        this.image.el.value = drawn.split(",")[1] || "";
    }
}

registry.category("public_components").add("monthly_invoice_portal.signature", MandateSignature);
