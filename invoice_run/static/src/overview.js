import { Component, onWillStart, useEffect, useRef, useState } from "@odoo/owl";
import { loadBundle } from "@web/core/assets";
import { formatCurrency } from "@web/core/currency";
import { registry } from "@web/core/registry";
import { useService } from "@web/core/utils/hooks";
import { Layout } from "@web/search/layout";
import { formatInteger, formatPercentage } from "@web/views/fields/formatters";
import { kanbanView } from "@web/views/kanban/kanban_view";

const MODEL = "billing.indicator";

class OverviewChart extends Component {
    static template = "invoice_run.OverviewChart";
    static props = { chart: Object, currencyId: Number, open: Function };

    setup() {
        this.canvas = useRef("canvas");
        onWillStart(() => loadBundle("web.chartjs_lib"));
        useEffect(
            () => {
                const chart = new Chart(this.canvas.el, this.config);
                return () => chart.destroy();
            },
            () => [this.props.chart]
        );
    }

    get config() {
        const { type, labels, months, series } = this.props.chart;
        const money = (value, options) => formatCurrency(value, this.props.currencyId, options);
        const isLine = type === "line";
        const datasets = series.map(({ label, colour, data }) => ({
            label,
            data,
            borderColor: colour,
            backgroundColor: isLine ? `${colour}22` : colour,
            fill: isLine,
            pointHitRadius: 20,
            maxBarThickness: 40,
        }));
        const options = {
            animation: false,
            maintainAspectRatio: false,
            onClick: (_event, [hit]) =>
                hit && this.props.open(series[hit.datasetIndex].key, ...months[hit.index]),
            onHover: (event, hits) => (event.native.target.style.cursor = hits.length ? "pointer" : ""),
            plugins: {
                legend: { display: !isLine, position: "bottom", labels: { boxWidth: 12 } },
                tooltip: { callbacks: { label: (item) => `${item.dataset.label}: ${money(item.raw)}` } },
            },
            scales: {
                x: { stacked: true, grid: { display: false } },
                y: {
                    stacked: true,
                    beginAtZero: true,
                    ticks: { precision: 0, maxTicksLimit: 6, callback: (value) => money(value, { digits: [16, 0] }) },
                },
            },
        };
        return { type, data: { labels, datasets }, options };
    }
}

class Overview extends Component {
    static template = "invoice_run.Overview";
    static components = { Layout, OverviewChart };
    static props = ["*"];

    setup() {
        this.orm = useService("orm");
        this.actions = useService("action");
        this.state = useState({ attention: null });
        onWillStart(() => this.load());
    }

    /** What needs attention can take longer, and does not keep the figures waiting. */
    async load() {
        this.orm.call(MODEL, "get_attention").then((found) => (this.state.attention = found));
        this.data = await this.orm.call(MODEL, "get_overview");
        this.render();
    }

    get offers() {
        return this.data.offers.filter((one) => one.when !== (this.data.is_empty ? "running" : "empty"));
    }

    format(value, unit) {
        if (unit === "money") {
            return formatCurrency(value, this.data.currency_id);
        }
        return unit === "share" ? formatPercentage(value, { digits: [16, 1] }) : formatInteger(value);
    }

    run(action) {
        const isDialog = action.target === "new";
        return this.actions.doAction(action, isDialog ? { onClose: () => this.load() } : {});
    }

    async open(...figure) {
        return this.run(await this.orm.call(MODEL, "action_open_figure", figure));
    }

    async attend(id) {
        return this.run(await this.orm.call(MODEL, "action_open", [id]));
    }
}

registry.category("views").add("billing_overview", { ...kanbanView, Controller: Overview });
