import { distance, element, lengthOf, percent, profileOf } from "./common.js";

/** @typedef {{ title: string, key: (link: PageLink) => any, show?: (key: any) => string, isText?: boolean, heading?: HTMLElement }} Column */

// The links, sorted by any column.
export class LinkTable {
  static MOST_ROWS = 3000;

  /**
   * @param {HTMLTableElement} table
   * @param {PageData} data
   */
  constructor(table, data, onLink) {
    this.table = table;
    this.data = data;
    this.order = [...data.links.keys()];
    this.columns = LinkTable.columnsOf(data);
    for (const column of this.columns) {
      column.heading = table.tHead.rows[0].appendChild(element("th", { className: column.isText ? "text" : "" }));
      column.heading.append(element("button", { textContent: column.title, onclick: () => this.sortBy(column) }));
    }
    table.onclick = table.onkeydown = (/** @type {Event} */ event) => {
      const row = /** @type {Element} */ (event.target).closest("tbody tr");
      const opens = !(event instanceof KeyboardEvent) || event.key === "Enter";
      if (row instanceof HTMLTableRowElement && opens) onLink(this.order[row.sectionRowIndex]);
    };
    this.order.sort((a, b) => data.links[b].load - data.links[a].load);
    this.sortBy(this.columns[4]);
  }

  /**
   * @param {PageData} data
   * @returns {Column[]}
   */
  static columnsOf(data) {
    const tenths = number => Number.isFinite(number) ? number.toFixed(1) : "";
    const shareIfAny = share => share < 0 ? "" : percent(share);
    const choice = (title, place) => ({ title, key: link => link.choices?.[place] ?? "", isText: true });
    const ofSchedule = [
      { title: "Utilisation", key: link => link.rate === null ? -1 : link.utilisation, show: shareIfAny },
      { title: "Airtime", key: link => link.wired ? -1 : link.airtime, show: shareIfAny },
      { title: "Share of bottleneck", key: link => link.share, show: share => share ? percent(share) : "" },
    ];
    const ofPlan = [
      { title: "Busy", key: link => link.planned.busy, show: percent },
      { title: "Channel", key: link => link.planned.channel ?? -1, show: channel => channel < 0 ? "" : String(channel) },
      choice("Radios", 3),
      data.links.some(link => link.planned?.sinr) && { title: "SINR, dB", key: link => link.planned.sinr, show: tenths },
    ];
    return [
      { title: "From", key: link => data.nodes[link.from].id, isText: true },
      { title: "To", key: link => data.nodes[link.to].id, isText: true },
      { title: "Rate, Mbps", key: link => link.rate ?? Number.MAX_VALUE, show: rate => rate === Number.MAX_VALUE ? "no limit" : String(rate) },
      { title: "Load, Mbps", key: link => link.load, show: load => load.toPrecision(4) },
      ...data.isPlan ? ofPlan : ofSchedule,
      data.links.some(link => link.wired) && { title: "Kind", key: link => link.wired ? "wired" : "wireless", isText: true },
      data.hasPositions && { title: "Length", key: link => lengthOf(data, link), show: distance },
      data.links.some(link => link.signal !== null) && { title: "Signal, dBm", key: link => link.signal, show: tenths },
      data.profiles && { title: "Terrain loss, dB", key: link => profileOf(data, link)?.loss, show: tenths },
      ...!data.isPlan && data.links.some(link => link.choices) ? ["Rates used, Mbps", "Back-offs, dB", "Channels", "Antennas"].map(choice) : [],
    ].filter(Boolean);
  }

  sortBy(column) {
    const was = column.heading.ariaSort;
    const ascending = was ? was === "descending" : column.isText;
    this.columns.forEach(other => other.heading.ariaSort = null);
    column.heading.ariaSort = ascending ? "ascending" : "descending";
    const compare = column.isText ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
    const keys = this.data.links.map(column.key);
    this.order.sort((a, b) => (ascending ? 1 : -1) * compare(keys[a], keys[b]));
    const body = element("tbody");
    for (const link of this.order.slice(0, LinkTable.MOST_ROWS)) {
      const row = body.appendChild(element("tr", { tabIndex: 0 }));
      for (const { key, show = String, isText } of this.columns) {
        Object.assign(row.insertCell(), { textContent: show(key(this.data.links[link])), className: isText ? "text" : "" });
      }
    }
    this.table.tBodies[0].replaceWith(body);
  }
}
