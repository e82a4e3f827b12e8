// Package chart draws what package stats measures.
//
// Every function returns one value that draws itself: pass it to display.Show,
// or end a cell with it. A value that cannot be drawn, or that was made from a
// measurement that failed, shows the cause in place of the drawing.
//
// A [Chart] is drawn by go-echarts. [Lines], [Bars] and [Scatter] start one for
// any data, and functions such as [Ratio], [Sweep] and [Timeline] make one from
// a measurement. A [View] explains LZW itself: see [Player], [CostMap], [Trie]
// and [BitOrders]. Both work in a saved page with no kernel behind it, follow
// its width and its light or dark theme, and are pictures where no script runs.
// [Chart.Save] and [View.Save] write them to files.
//
// Names, titles and phrases may hold any bytes. They are always shown as text.
package chart
