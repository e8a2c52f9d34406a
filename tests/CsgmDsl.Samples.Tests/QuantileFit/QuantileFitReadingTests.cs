using System.Text;
using QuantileFit.Reading;
using static CsgmDsl.Samples.Tests.Tables;

namespace CsgmDsl.Samples.Tests;

public class QuantileFitReadingTests
{
    [Theory]
    [InlineData("x,y\n1234.5,2\n-3,0.25\n")]
    [InlineData("x,y\r\n1234.5,2\r\n-3,0.25")]
    [InlineData("x,y\r1234.5,2\r-3,0.25\r")]
    [InlineData("y,note,x\n2,\"a, \"\"b\"\"\nc\",1234.5\n0.25,,-3\n")]
    [InlineData(" X ,\"Y \"\n\"1234.5\", 2\n−3, 2.5E-01\n")]
    [InlineData("Budgets, 1857\n\n# x against y\nx,y,\n\n1234.5,2,\n  \n-3,0.25,\n,,\n")]
    [InlineData("x\ty\n1234.5\t2\n-3\t0.25\n")]
    [InlineData("sep=;\nx;y\n1234,5;2\n-3;0,25\n")]
    [InlineData("x;y\n1.234,5;2\n-3;0,25\n")]
    [InlineData("x;y\n1\u00A0234,5;2\n-3;0,25\n")]
    [InlineData("x,y\n\"1,234.5\",2\n-3,0.25\n")]
    [InlineData("x,y\n\"1234,5\",2\n-3,\"0,25\"\n")]
    [InlineData("x|y\n1234.5|2\n-3|0.25\n")]
    [InlineData("```\n| x | y |\n|---|--:|\n| 1234.5 | 2 |\n| -3 | 0.25 |\n```\n")]
    [InlineData("   x   |  y\n-------+-----\n1234.5 | 2\n    -3 | 0.25\n(2 rows)\n")]
    [InlineData("x y\n1234.5 2\n-3 0.25\n")]
    [InlineData("     x     y\n1234.5 2.000 \n    -3  0.25\n")]
    [InlineData("Town name  x        y\nLe Mans    1 234,5  2\nParis      -3       0,25\n")]
    [InlineData("# x y\n1234.5\t2\n-3 0.25\n")]
    [InlineData("# x,y\n1234.5,2\n# later\n-3,0.25\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 1234.5 2\n\"2\" -3 0.25\n")]
    [InlineData("The plot of x and y\nx y\n1234.5 2\n-3 0.25\n")]
    [InlineData("x,y\n1234.5,2,\n-3,0.25,\n")]
    [InlineData("x,y,note\n1234.5,2,5\" pipe\n-3,0.25,6\" pipe\n")]
    [InlineData("x,y\nm2,kg\n1234.5,2\nx,y\n-3,0.25\n")]
    [InlineData("x,y\n1234.5,2\n-3,0.25\n\nSource: Engel, 1857\n1) In francs, of 1853, by household\n")]
    [InlineData("x y\n1234.5 2\n-3 0.25\nSource: Engel (1857)\n")]
    public void Every_layout_gives_the_same_numbers(string text)
    {
        Observations data = Read(text);

        Assert.Equal([1234.5, -3], data.Predictors[0]);
        Assert.Equal([2, 0.25], data.Responses);
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    public void Every_encoding_gives_the_same_names(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] file = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe;Coût €\n1,5;7\n")];

        Observations data = Observations.Read(new MemoryStream(file), new ReadOptions("COÛT €", ["größe"]));

        Assert.Equal(("Coût €", "Größe", 7, 1.5), (data.ResponseName, data.PredictorNames[0], data.Responses[0], data.Predictors[0][0]));
    }

    [Theory]
    [InlineData("x,y\n1e999,2\n", "Row 2, column x: \"1e999\" is not a number")]
    [InlineData("x;y\n1;2\n3;1.234\n", "Row 3, column y: \"1.234\" may hold a decimal mark or a thousands mark")]
    [InlineData("x,y\n\"1,234\",2\n", "Row 2, column x: \"1,234\" may hold a decimal mark or a thousands mark")]
    [InlineData("x;y\n1,5;2,5\n3.5;4,5\n", "Row 3, column x: \"3.5\" is not a number with a decimal comma")]
    [InlineData("x,y\n1,5,2,5\n", "Row 2 has 4 cell(s), but the header in row 1 has 2")]
    [InlineData("x,y,note\n1,2,\"open\n3,4,\n", "Row 2 has a quotation mark that is not closed")]
    [InlineData("x,y,X\n1,2,3\n", "more than one column called x")]
    [InlineData("Title\nx;z\n1;2\n", "no column called y. Row 2 has: x, z")]
    [InlineData("x,y\n", "no complete row of data below the header")]
    [InlineData("\n", "empty")]
    [InlineData("PK\u0003\u0004\0\0", "not a text file")]
    [InlineData("x,y,note\n1,2,\"open\n3,4,\"shut\"\n", "Row 2 has a quotation mark that is not closed")]
    [InlineData("x,y\n1,2\nabout 3,4\n5,6\n", "Row 3, column x: \"about 3\" is not a number")]
    [InlineData("x,y\nabout 1,2\n3,4\n", "Row 2, column x: \"about 1\" is not a number")]
    [InlineData("x,y\n1,2\n3,4 kg\n", "Row 3, column y: \"4 kg\" is not a number")]
    [InlineData("x,y\n1,2\n3;4\n", "Row 3 has 1 cell(s)")]
    [InlineData("x,y\n1,2\ny,x\n3,4\n", "Row 3, column y: \"x\" is not a number")]
    [InlineData("x,y,\n1,2,\n1,234.5,2,\n", "Row 3 has 4 cell(s)")]
    [InlineData("x y z\n1 2 3\n4   6\n", "Row 3 has 2 cell(s)")]
    [InlineData("x,y\n$1,2\n3,4\n€5,6\n", "Row 4, column x: \"€5\" is not in the unit of row 2, which has $")]
    [InlineData("x,y\n10%,2\n0.5,4\n", "Row 3, column x: \"0.5\" is not in the unit of row 2, which has %")]
    [InlineData("x,y\n0.5,2\n10%,4\n", "which has no sign")]
    [InlineData("x,y\n1,\n2,NA\n", "Left out 2 rows with a missing value")]
    [InlineData("[{\"x\": 1, \"y\": 2}]", "looks like JSON")]
    [InlineData("{\n  \"x\": [1]\n}", "looks like JSON")]
    [InlineData("<!DOCTYPE html>\n<p>Sign in", "web page")]
    public void A_file_that_cannot_be_read_safely_gets_a_message(string text, string message) => Assert.Contains(message, Refusal(text));

    [Theory]
    [InlineData("x;y\n1.234;2\n", DecimalMark.Point, 1.234)]
    [InlineData("x;y\n1.234;2\n", DecimalMark.Comma, 1234)]
    [InlineData("x;y\n1.234;2,5\n", null, 1234)]
    [InlineData("x;y\n1.234;2.5\n", null, 1.234)]
    [InlineData("x;y\n1.234;2\n5;2,5\n", null, 1234)]
    [InlineData("x,y\n1.234,2\n", null, 1.234)]
    public void The_option_or_the_other_cells_settle_the_decimal_mark(string text, DecimalMark? mark, double expected) =>
        Assert.Equal(expected, Read(text, XAndY with { DecimalMark = mark }).Predictors[0][0]);

    [Theory]
    [InlineData("$1,234.50", 1234.5)]
    [InlineData("1.234,50 €", 1234.5)]
    [InlineData("-£244.16", -244.16)]
    [InlineData("R$ -244,16", -244.16)]
    [InlineData("(244.16)", -244.16)]
    [InlineData("($244.16)", -244.16)]
    [InlineData("$ (244.16)", -244.16)]
    [InlineData("244.16-", -244.16)]
    [InlineData("CHF 1'234.50", 1234.5)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("12.5 %", 12.5)]
    [InlineData("$ -", 0)]
    [InlineData("１２．５", 12.5)]
    [InlineData("+.5", 0.5)]
    public void A_formatted_number_is_read(string cell, double expected) => Assert.Equal(expected, Read($"x;y\n{cell};2\n").Predictors[0][0]);

    [Theory]
    [InlineData("(244.16")]
    [InlineData("(-244.16)")]
    [InlineData("$5€")]
    [InlineData("1-2")]
    [InlineData("12 34")]
    [InlineData("1.2.3")]
    [InlineData("2024-01-05")]
    [InlineData("5k")]
    [InlineData("<5")]
    [InlineData("inf")]
    [InlineData("####")]
    [InlineData("$")]
    public void Anything_else_is_not_a_number(string cell) => Assert.Contains("is not a number", Refusal($"x;y\n1;2\n{cell};2\n3;4\n"));

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("n/a")]
    [InlineData("NULL")]
    [InlineData("NaN")]
    [InlineData("-")]
    [InlineData("#N/A")]
    [InlineData("#DIV/0!")]
    [InlineData("#VALUE!")]
    [InlineData("#NAME?")]
    [InlineData("#WERT!")]
    [InlineData("#¡REF!")]
    [InlineData("Err:502")]
    public void A_row_with_a_missing_value_is_left_out(string cell)
    {
        Observations data = Read($"Title\n\nx,y\n1,2\n\n3,{cell}\n{cell},4\n5,9\n");

        Assert.Equal([1, 5], data.Predictors[0]);
        Assert.Equal([2, 9], data.Responses);
        Assert.Equal(["Left out 2 rows with a missing value: rows 6, 7."], data.Notes);
    }

    [Theory]
    [InlineData("x,y\n1,2\n1,\n2,\n3,\n4,\n5,\n6,\n7\n", "Left out 7 rows with a missing value: rows 3, 4, 5, 6, 7 and 2 more.")]
    [InlineData("town,x,y\nA,1,2\nB,,\nC,3,5\n", "Left out 1 row with a missing value: row 3.")]
    [InlineData("town,x,y\nA,1,2\nSource: Engel,,\n", "Left out 1 row of text: row 3 (\"Source: Engel\").")]
    [InlineData("x,y,note\n10%,2,NA\n0,5,\n", "Column x is in percent: 12% is read as 12.")]
    public void The_user_is_told(string text, string note) => Assert.Equal([note], Read(text).Notes);

    [Fact]
    public void A_long_run_of_unreadable_rows_is_no_footnote() =>
        Assert.Contains("Row 3, column x", Refusal("town,x,y\nA,1,2\n" + string.Concat(Enumerable.Repeat("B,3 km,4\n", 51))));

    [Fact]
    public void Line_ends_are_found_across_the_blocks_of_a_long_file()
    {
        // Each padding puts the end of the first block at another place in a line.
        foreach (int padding in Enumerable.Range(0, 5))
        {
            Observations data = Read($"x,y\r\n{new string(' ', 999_980 + padding)}\r\n{string.Concat(Enumerable.Repeat("1,2\r\n", 10))}3,");

            Assert.Equal(Enumerable.Repeat(2.0, 10), data.Responses);
            Assert.Equal(["Left out 1 row with a missing value: row 13."], data.Notes);
        }
    }

    [Theory]
    [InlineData("x,y\n1,2\n3,", "4", 1_000_000, "Line 3 is over the limit of 1,000,000 characters")]
    [InlineData("x,y\n1,2\n3,", "4", 900_000, "Row 3, column y: \"4444")]
    [InlineData("x,y\n1,\"2\n", "3,4\n", 300_000, "Row 2 has a quotation mark that is not closed")]
    [InlineData("[", "{\"x\":1,\"y\":2},", 200_000, "looks like JSON")]
    [InlineData("", "name,", 100_000, "and 99,981 more")]
    public void A_huge_line_gets_a_short_message(string start, string repeated, int times, string cause)
    {
        string message = Refusal(start + string.Concat(Enumerable.Repeat(repeated, times)));

        Assert.Contains(cause, message);
        Assert.InRange(message.Length, 0, 300);
    }

    [Fact]
    public void Only_the_chosen_columns_count_towards_the_limit()
    {
        ReadOptions options = XAndY with { MaxNumbers = 4 };

        Assert.Equal([2, 7], Read("x,y,z\n1,2,3\n4,7,6\n", options).Responses);
        Assert.Contains("Row 4 passes the limit of 4 numbers", Refusal("x,y\n1,2\n4,7\n8,8\n", options));
    }
}
