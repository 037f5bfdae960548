// Draws each figure that the {% chart %} tag put on the page.

const saveButton = {
  name: "save",
  title: document.currentScript.dataset.saveLabel,
  icon: Plotly.Icons.camera,
  click: (plot) => Plotly.downloadImage(plot, { filename: "castplan", width: plot.clientWidth }),
};

const config = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false, // it would upload the factory's data
  showTips: false,
  modeBarButtons: [[saveButton]],
};

async function draw(figure) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const plot = figure.appendChild(document.createElement("div"));
  const narrow = figure.clientWidth < 500; // the button would cover the legend
  await Plotly.newPlot(plot, data, layout, narrow ? { ...config, displayModeBar: false } : config);
  if (layout.meta?.dates) {
    // A day is the whole number nearest to where its bar begins.
    plot.on("plotly_click", ({ points: [point] }) => {
      const day = Math.round(point.data.base?.[point.pointIndex] ?? point.x);
      location.assign(`${layout.meta.dayUrl}?date=${layout.meta.dates[day]}`);
    });
    figure.classList.add("clickable");
  }
  figure.dataset.drawn = Math.round(performance.now()); // the load benchmark reads this
}

function drawAll() {
  document.querySelectorAll("figure.chart:not(:has(div))").forEach(draw);
}

drawAll();
document.addEventListener("htmx:afterSettle", drawAll);
