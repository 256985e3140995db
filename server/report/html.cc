#include "server/report/html.h"

#include <fmt/chrono.h>

#include "base/text.h"

namespace boresight::server {

Html::Html(const std::string& text) {
  for (const char c : base::Printable(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      markup_ += c;
    } else {
      markup_ += fmt::format("&#{};", static_cast<int>(c));
    }
  }
}

Html Html::Trusted(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

void Table::Add(const std::vector<Html>& cells, bool marked) {
  rows_ += Markup(marked ? "<tr class=\"marked\">" : "<tr>");
  for (size_t i = 0; i < cells.size(); ++i)
    rows_ += Markup(headings_.at(i).starts_with('>') ? "<td class=\"n\">{}</td>" : "<td>{}</td>",
                    cells[i]);
  rows_ += Markup("</tr>\n");
}

Html Table::ToHtml() const {
  if (rows_.empty()) return {};
  Html head;
  for (const std::string& heading : headings_) {
    head += heading.starts_with('>') ? Markup("<th class=\"n\">{}</th>", heading.substr(1))
                                     : Markup("<th>{}</th>", heading);
  }
  return Markup("<div class=\"table\"><table>\n<thead><tr>{}</tr></thead>\n{}</table></div>\n",
                head, rows_);
}

Html Section(const std::string& title, const Html& lead, const Html& content) {
  if (content.empty()) return {};
  return Markup("<section>\n<h2>{}</h2>\n{}{}</section>\n", title,
                lead.empty() ? lead : Markup("<p class=\"lead\">{}</p>\n", lead), content);
}

Html Code(const std::string& text) { return Markup("<code>{}</code>", text); }

std::string Fixed(double value, int decimals) {
  const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
  const bool is_zero = digits.find_first_not_of("0.") == std::string::npos;
  return (value < 0 && !is_zero ? "−" : "") + digits;
}

std::string Millimetres(double length_m) { return Fixed(1000 * length_m, 1); }

std::string TimeText(const google::protobuf::Timestamp& time) {
  return fmt::format("{:%Y-%m-%d %H:%M:%S} UTC", fmt::gmtime(time.seconds()));
}

}  // namespace boresight::server
