// One panel: a title, a canvas, and perhaps handles.
import { CartesianAxes, PolarAxes, numberLabel } from "./axes.js";
import { element, setAttribute, setText } from "./dom.js";
import { HandleLayer } from "./handles.js";
import { Painter } from "./painter.js";

export class PanelView {
  constructor(board, parent) {
    this.board = board;
    this.node = element("div", "nl-panel", parent, { role: "group" });
    const header = element("div", "nl-header", this.node);
    this.title = element("span", "nl-title", header);
    this.colourBar = element("span", "nl-colour-bar", header);
    this.colourBarParts = ["span", "i", "span"].map((tag) => element(tag, "", this.colourBar));
    this.body = element("div", "nl-body", this.node);
    this.plot = element("div", "nl-plot", this.body);
    this.canvas = element("canvas", "", this.plot, { role: "img" });
    this.handles = null;
    // The size is remembered, because measuring it during a drag would force a layout.
    this.size = [0, 0];
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.size = [Math.floor(contentRect.width), Math.floor(contentRect.height)];
      board.readTheme();
      this.draw();
    });
    this.observer.observe(this.plot);
  }

  remove() {
    this.observer.disconnect();
    this.node.remove();
  }

  update(spec, height) {
    this.spec = spec;
    this.node.style.flexGrow = spec.weight;
    this.node.style.height = `${height}px`;
    this.node.classList.toggle("nl-plane", Boolean(spec.handles));
    setText(this.title, spec.title);
    setAttribute(this.canvas, "aria-label", spec.title);
    this.showColourBar(spec.heatMap);
    if (spec.handles) {
      this.handles ??= new HandleLayer(this);
    } else {
      this.handles?.remove();
      this.handles = null;
    }
    this.draw();
  }

  showColourBar(heatMap) {
    this.colourBar.toggleAttribute("hidden", !heatMap);
    if (!heatMap) return;
    const [before, bar, after] = this.colourBarParts;
    const [low, high] = heatMap.limits.map((limit) => numberLabel(Number(limit.toPrecision(3))));
    setText(before, `${heatMap.label} ${low}`);
    bar.style.background = `linear-gradient(to right, ${heatMap.scale})`;
    setText(after, high);
  }

  draw() {
    const { spec, canvas, handles } = this;
    const [width, height] = this.size;
    if (!width || !height) return;
    handles?.follow(spec.handles);
    // The axes hold still under a drag, and fit the handles again when it ends.
    if (!handles?.drag) this.axesSpec = spec;
    this.axes = new (spec.polar ? PolarAxes : CartesianAxes)(this.axesSpec, width, height);
    handles?.show();

    const ratio = window.devicePixelRatio;
    // A plane that is only a backdrop to its handles seldom needs painting again.
    const spokes = spec.polar && handles?.points;
    const { x, y } = this.axesSpec;
    const backdrop = [x, y, spec.markers, spokes, this.size, ratio, this.board.theme];
    const key = spec.curves.length || spec.heatMap ? null : JSON.stringify(backdrop);
    if (key && key === this.paintedKey) return;
    this.paintedKey = key;
    const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== columns || canvas.height !== rows) {
      Object.assign(canvas, { width: columns, height: rows });
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    const context = canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);
    const painter = new Painter(context, this.board.theme, this.axes);
    if (spec.polar) painter.polar(handles?.points ?? [], spec.handles?.colours);
    else painter.cartesian(spec);
  }
}
