<?xml version="1.0" encoding="utf-8"?>
<templates>
    <t t-name="invoice_run.OverviewChart">
        <div class="card h-100 p-3">
            <h2 class="h4" t-out="props.chart.name"/>
            <div class="position-relative o_billing_chart"><canvas t-ref="canvas" role="img" t-att-aria-label="props.chart.name"/></div>
        </div>
    </t>

    <t t-name="invoice_run.Overview">
        <div class="o_billing_overview" t-att-class="props.className">
            <Layout display="{ controlPanel: {} }" className="'overflow-auto p-3'">
                <t t-set-slot="control-panel-create-button">
                    <t t-if="!data.is_empty">
                        <button t-foreach="offers" t-as="offer" t-key="offer_index" class="btn btn-secondary text-nowrap"
                                t-on-click="() => this.run(offer.action)" t-out="offer.name"/>
                    </t>
                </t>
                <div t-if="data.is_empty" class="card mx-auto mt-md-5 p-4 p-md-5 text-center o_billing_welcome">
                    <h1 class="h2">From contract to bank statement</h1>
                    <p class="text-muted" t-foreach="data.set_up" t-as="step" t-key="step_index" t-out="step.text"/>
                    <t t-if="!data.set_up.length">
                        <p class="text-muted" t-if="offers.length gt 1">Add a first customer's subscription, or bring your contracts from a spreadsheet.</p>
                        <p class="text-muted" t-else="">Bring your contracts from a spreadsheet. To type them in, ask for a right in Sales.</p>
                    </t>
                    <div class="d-flex flex-wrap justify-content-center gap-2">
                        <button t-foreach="[...data.set_up, ...offers]" t-as="offer" t-key="offer_index"
                                t-attf-class="btn btn-lg {{ offer_first ? 'btn-primary' : 'btn-secondary' }}"
                                t-on-click="() => this.run(offer.action)" t-out="offer.name"/>
                    </div>
                </div>
                <div t-else="" class="row g-3">
                    <div t-attf-class="{{ figure_first ? 'col-12' : 'col' }} col-lg" t-foreach="data.figures" t-as="figure" t-key="figure.key">
                        <button class="card w-100 h-100 p-3 text-start" t-att-name="figure.key" t-on-click="() => this.open(figure.key)">
                            <span class="fw-bold" t-out="figure.name"/>
                            <span class="d-flex flex-wrap align-items-baseline column-gap-2">
                                <span class="fs-1 fw-bolder" t-out="format(figure.value, figure.unit)"/>
                                <span t-if="figure.change" t-att-class="figure.change gt 0 ? 'text-success' : 'text-danger'">
                                    <t t-if="figure.change gt 0">+</t><t t-out="format(figure.change, figure.unit)"/> this month
                                </span>
                            </span>
                            <span class="text-muted small" t-out="figure.note"/>
                        </button>
                    </div>
                    <div class="col-12">
                        <div class="card p-3 o_billing_attention">
                            <div class="d-flex justify-content-between align-items-baseline">
                                <h2 class="h4">Needs attention</h2>
                                <button class="btn btn-link p-0" t-on-click="() => this.run('invoice_run.indicator_action')">All figures</button>
                            </div>
                            <div class="list-group list-group-flush">
                                <button t-foreach="data.set_up" t-as="step" t-key="step_index" t-on-click="() => this.run(step.action)"
                                        class="list-group-item list-group-item-action px-0">
                                    <b class="me-2" t-out="step.name"/><span class="text-muted" t-out="step.text"/>
                                </button>
                                <button t-foreach="state.attention or []" t-as="item" t-key="item.id" t-on-click="() => this.attend(item.id)"
                                        class="list-group-item list-group-item-action d-flex align-items-baseline gap-3 px-0">
                                    <span t-attf-class="badge rounded-pill flex-shrink-0 {{ item.urgency gte 75 ? 'text-bg-danger' : 'text-bg-warning' }}" t-out="item.count"/>
                                    <span class="flex-grow-1"><b class="me-2" t-out="item.name"/> <span class="text-muted" t-out="item.description"/></span>
                                    <span class="text-nowrap d-none d-sm-inline" t-if="item.amount_text" t-out="item.amount_text"/>
                                    <i class="oi oi-chevron-right text-muted"/>
                                </button>
                            </div>
                            <span t-if="state.attention?.length === 0 and !data.set_up.length" class="text-success">
                                <i class="fa fa-check me-1"/>All is well.
                            </span>
                        </div>
                    </div>
                    <div class="col-12 col-lg-6 col-xxl-4 flex-grow-1" t-foreach="data.charts" t-as="chart" t-key="chart_index">
                        <OverviewChart chart="chart" currencyId="data.currency_id" open.bind="open"/>
                    </div>
                </div>
            </Layout>
        </div>
    </t>
</templates>
