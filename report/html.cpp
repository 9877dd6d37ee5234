#include <fmt/core.h>

#include <utility>

#include "scgen/report/draw.h"
#include "scgen/report/formats.h"
#include "scgen/report/grid.h"
#include "scgen/report/topics.h"
#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 62rem; margin: 2.5rem auto; padding: 0 1.25rem; overflow-wrap: break-word; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0 0 1rem; }
h2 { font-size: 1.1rem; margin: 2.2rem 0 .6rem; color: #0b4f7c; break-after: avoid; }
pre { background: #f2f5f8; border-left: 3px solid #0b4f7c; padding: .6rem .9rem; font-size: .85rem;
      white-space: pre-wrap; user-select: all; }
dl { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr); margin: 0; }
dt, dd { margin: 0; padding: .3rem 0; border-bottom: 1px solid #e3e8ee; }
dt { color: #55616f; padding-right: 2rem; }
.headlines { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 14rem), 1fr));
             gap: .8rem; margin: 1.5rem 0; }
.headlines section { border: 1px solid #d5dce4; border-top: 3px solid #0b4f7c; padding: .7rem .8rem;
                     break-inside: avoid; }
.headlines h2 { margin: 0 0 .3rem; }
.headlines dl { grid-template-columns: minmax(0, 1fr) fit-content(42%); font-size: .82rem; }
.headlines dt, .headlines dd { padding: .2rem 0; border: solid #e3e8ee; border-width: 1px 0 0; }
.headlines dd { text-align: right; padding-left: .6rem; }
.headlines dt:first-of-type, .headlines dd:first-of-type { grid-column: 1 / -1; border: 0;
                                                           padding: 0; text-align: left; }
.headlines dd:first-of-type { font-size: 1.3rem; font-weight: bold; padding-bottom: .5rem; }
.warning { background: #fff6e0; border-left: 3px solid #b26a00; padding: .5rem .9rem;
           font-size: .9rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid #1c2430; }
th, td { padding: .3rem .7rem; text-align: left; }
th { border-bottom: 1px solid #1c2430; vertical-align: bottom; line-height: 1.25; }
th small { display: block; font-weight: normal; color: #55616f; }
tbody tr:nth-child(even) { background: #f6f8fa; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
.number span::after { content: attr(data-pad); visibility: hidden; }
ul { color: #55616f; font-size: .9rem; padding-left: 1.2rem; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr));
         gap: 2rem; margin-top: 2.2rem; }
figure { margin: 0; break-inside: avoid; }
figcaption { font-weight: bold; color: #0b4f7c; }
svg { width: 100%; max-width: 32rem; height: auto; }
@media print {
  body { font-size: 9pt; margin: 0; max-width: none; }
  th, td { padding: .15rem .35rem; }
  tr { break-inside: avoid; }
  .scroll { overflow: visible; }
  .plots { grid-template-columns: 1fr 1fr; }
}
)";

std::string element(std::string_view tag, std::string_view text) {
  return text.empty() ? "" : fmt::format("<{0}>{1}</{0}>", tag, escape_xml(text));
}

std::string list(const std::vector<std::string>& notes) {
  std::string items;
  for (const std::string& note : notes) items += element("li", note) + '\n';
  return notes.empty() ? "" : "<ul>\n" + items + "</ul>\n";
}

std::string fields_html(std::string_view heading, const std::vector<Field>& fields) {
  if (fields.empty()) return "";
  const Grid grid = make_grid(fields, Units::scaled);
  std::string html = "<section>" + element("h2", heading) + "\n<dl>\n";
  for (std::size_t i = 0; i < grid.rows; ++i) {
    html += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_xml(grid.columns[0].cells[i].text),
                        escape_xml(grid.columns[1].cells[i].text));
  }
  return html + "</dl></section>\n";
}

std::string headlines_html(const std::vector<Field>& fields) {
  std::string html;
  for (const auto& [topic, heading] : {std::pair{Topic::error, "Error"},
                                       {Topic::area, "Area"},
                                       {Topic::speed, "Speed"},
                                       {Topic::energy, "Energy"}}) {
    html += fields_html(heading, fields_on(topic, fields));
  }
  const std::string rest =
      fields_html(html.empty() ? "Results" : "Other results", fields_on(Topic::other, fields));
  return html.empty() ? rest : "<div class=\"headlines\">\n" + html + "</div>\n" + rest;
}

std::string table_html(const Grid& grid) {
  std::string head;
  std::vector<std::string> rows(grid.rows);
  for (const GridColumn& column : grid.columns) {
    const std::string_view style = column.numeric ? " class=\"number\"" : "";
    head += fmt::format("<th scope=\"col\"{}>{} {}</th>", style, escape_xml(column.label),
                        element("small", column.unit));
    for (std::size_t i = 0; i < grid.rows; ++i) {
      const auto& [text, padding] = column.cells[i];
      const std::string blank = padding.empty() ? "" : "<span data-pad=\"" + padding + "\"></span>";
      rows[i] += fmt::format("<td{}>{}{}</td>", style, escape_xml(text), blank);
    }
  }
  std::string html = element("h2", grid.title) + "\n<div class=\"scroll\"><table>\n";
  html += "<thead><tr>" + head + "</tr></thead>\n<tbody>\n";
  for (const std::string& row : rows) html += "<tr>" + row + "</tr>\n";
  return html + "</tbody></table></div>\n" + list(grid.notes);
}

std::string inline_svg(const Plot& plot, std::size_t index) {
  std::string svg = draw(plot, PlotFormat::svg);
  svg.erase(0, svg.find("<svg"));
  // Every drawing has the same identifiers, and a page may have each only once.
  for (const std::string mark : {" id=\"", " id='", "href='#"}) {
    svg = replace_all(svg, mark + 'g', fmt::format("{}plot{}-g", mark, index));
  }
  return svg;
}

std::string plots_html(const std::vector<Plot>& plots) {
  std::string html = "<div class=\"plots\">\n";
  for (std::size_t i = 0; i < plots.size(); ++i) {
    html += "<figure>" + element("figcaption", plots[i].title) + '\n';
    html += has_data(plots[i]) ? inline_svg(plots[i], i) : element("p", "No points to show.");
    html += "</figure>\n";
  }
  return html + "</div>\n";
}

}  // namespace

std::string render_html(const Report& report) {
  std::string html =
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n";
  html += fmt::format("{}\n<style>{}</style>\n</head>\n<body>\n{}\n{}\n",
                      element("title", report.title), kStyle, element("h1", report.title),
                      element("pre", report.command));
  html += headlines_html(report.fields);
  // A warning qualifies the figures, so it stands by them and not among the notes.
  std::vector<std::string> notes = report.notes;
  for (const std::string& warning : report.warnings) {
    html += "<p class=\"warning\">" + escape_xml(warning_note(warning)) + "</p>\n";
    std::erase(notes, warning_note(warning));
  }
  if (!report.plots.empty()) html += plots_html(report.plots);
  for (const bool breakdowns : {true, false}) {
    for (const Table& table : report.tables) {
      if (is_breakdown(table) == breakdowns) html += table_html(make_grid(table, Units::scaled));
    }
  }
  if (!notes.empty()) html += "<h2>Notes</h2>\n" + list(notes);
  html += fields_html("Conditions", fields_on(Topic::conditions, report.fields));
  return html + "</body>\n</html>\n";
}

}  // namespace scgen
