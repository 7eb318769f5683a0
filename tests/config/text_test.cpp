#include "config/text.h"

#include "config/table.h"
#include "tests/support.h"

namespace fitmirror {

TEST(TextParser, DecodesTheUsualEncodings) {
  const std::string expected = "Größe\n1\n";
  EXPECT_EQ(decode_text("\xEF\xBB\xBFGröße\r\n1\r\n"), expected);
  EXPECT_EQ(decode_text("Gr\xF6\xDF"
                        "e\r1\r"),
            expected);
  EXPECT_EQ(decode_text(utf16_of("Gr\xF6\xDF"
                                 "e\r\n1\r\n")),
            expected);
  EXPECT_EQ(decode_text(utf16_of("Gr\xF6\xDF"
                                 "e\n1\n")
                            .substr(2)),
            expected);
  EXPECT_EQ(decode_text(""), "");
  EXPECT_EQ(decode_text("Größe caf\xE9"), "Größe café");
  const TemporaryFolder folder;
  EXPECT_THAT(refusal_of([&] { read_text_file(folder.write("a", "1\n\xD0\xEE\xEB\xE8"), 99); }),
              HasSubstr("a:2: is in an unknown code page"));
}

RC_GTEST_PROP(TextParser, LeavesNoCarriageReturnInAnyBytes, (const std::string& bytes)) {
  RC_ASSERT(decode_text(bytes).find('\r') == std::string::npos);
}

TEST(TextParser, ReadsLengths) {
  for (const char* text : {"182", "182cm", " 182 CM", "1.82m", "1,82 m", "1820mm"})
    EXPECT_NEAR(parse_length(text).value(), 1.82, 1e-9) << text;
  for (const char* text : {"72in", "72\"", "6ft", "5'12\"", "5ft 12in"})
    EXPECT_NEAR(parse_length(text).value(), 1.8288, 1e-9) << text;
  for (const char* text : {"", "tall", "nan", "inf", "182kg", "1.8.2", "1e999"})
    EXPECT_FALSE(parse_length(text)) << text;
}

TEST(TableParser, FindsTheSeparatorAndKeepsQuotedCells) {
  const TemporaryFolder folder;
  const Table table(folder.write("t.csv", "# note\nName;Value\n\n\"a;\"\"b\"\"\";1,5\n"));
  ASSERT_EQ(table.size(), 2);
  EXPECT_EQ(table.cell(1, 0), "a;\"b\"");
  EXPECT_EQ(table.number(1, table.column("value")), 1.5F);
  EXPECT_THAT(refusal_of([&] { return table.number(1, 0); }), HasSubstr("t.csv:4: column 1"));
  EXPECT_THAT(refusal_of([&] { Table(folder.write("u.csv", "a\n\"b")); }),
              HasSubstr("u.csv:2: a quote is never closed"));
}

}  // namespace fitmirror
