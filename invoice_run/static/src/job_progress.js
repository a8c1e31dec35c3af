import { Component, onMounted, onWillUnmount } from "@odoo/owl";
import { registry } from "@web/core/registry";
import { standardWidgetProps } from "@web/views/widgets/standard_widget_props";

const REFRESH_MS = 3000;

/** The progress of a `chunked.job`. While it shows, it keeps the form up to date. */
class JobProgress extends Component {
    static template = "invoice_run.JobProgress";
    static props = { ...standardWidgetProps };

    stopMethod = "action_stop";

    get shown() {
        const { is_stopping, progress, queued_count } = this.props.record.data;
        return { isStopping: is_stopping, progress, count: queued_count };
    }

    setup() {
        onMounted(() => this.refreshLater());
        onWillUnmount(() => {
            this.isGone = true;
            clearTimeout(this.timer);
        });
    }

    async stop() {
        const { model, resId, resModel } = this.props.record;
        await model.orm.call(resModel, this.stopMethod, [resId]);
        await this.props.record.load();
    }

    refreshLater() {
        this.timer = setTimeout(async () => {
            if (!this.props.record.dirty) {
                await this.props.record.load();
            }
            if (!this.isGone) {
                this.refreshLater();
            }
        }, REFRESH_MS);
    }
}

registry.category("view_widgets").add("job_progress", {
    component: JobProgress,
    fieldDependencies: [
        { name: "is_stopping", type: "boolean" },
        { name: "progress", type: "float" },
        { name: "queued_count", type: "integer" },
    ],
});

/** The same for a run's last stage. */
class SendingProgress extends JobProgress {
    stopMethod = "action_stop_sending";

    get shown() {
        const { send_progress, send_waiting_count } = this.props.record.data;
        return { isSending: true, progress: send_progress, count: send_waiting_count };
    }
}

registry.category("view_widgets").add("sending_progress", {
    component: SendingProgress,
    fieldDependencies: [
        { name: "send_progress", type: "float" },
        { name: "send_waiting_count", type: "integer" },
    ],
});
