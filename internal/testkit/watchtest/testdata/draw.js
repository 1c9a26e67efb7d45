// draw plots curves on a log axis with Grafana's choice of range. It returns that range, and for
// each curve the colour that was painted at its last point.
async function draw(curves) {
  const painted = [];
  const plot = new uPlot({
    width: 600,
    height: 300,
    scales: { x: { time: false }, y: { distr: 3, log: 10, range: (u, min, max) => uPlot.rangeLog(min, max, 10, true) } },
    series: [{}, ...curves.map((c) => ({ stroke: c.Colour, spanGaps: true, points: { show: true, size: 8, fill: c.Colour } }))],
    hooks: {
      drawSeries: [(u, i) => {
        const { X, Y } = curves[i - 1];
        const pixel = u.ctx.getImageData(u.valToPos(X.at(-1), "x", true), u.valToPos(Y.at(-1), "y", true), 1, 1).data;
        painted[i - 1] = "#" + [...pixel.slice(0, 3)].map((v) => v.toString(16).padStart(2, "0")).join("").toUpperCase();
      }],
    },
  }, uPlot.join(curves.map((c) => [c.X, c.Y])), document.body);
  await new Promise((done) => setTimeout(done)); // uPlot draws once this task has ended
  return { Low: plot.scales.y.min, High: plot.scales.y.max, Painted: painted };
}
