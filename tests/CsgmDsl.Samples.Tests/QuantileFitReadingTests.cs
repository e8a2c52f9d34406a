using System.Text;
using QuantileFit;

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
    public void Every_layout_gives_the_same_numbers(string text)
    {
        Observations data = Read(text);

        Assert.Equal([[1234.5], [-3]], data.Predictors);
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

        Observations data = Observations.Read(file, "COÛT €", ["größe"]);

        Assert.Equal(("Coût €", "Größe", 7, 1.5), (data.ResponseName, data.PredictorNames[0], data.Responses[0], data.Predictors[0][0]));
    }

    [Theory]
    [InlineData("Title\n\nx,y\n1,2\n\n3,\n", "Row 6, column y: the cell is empty")]
    [InlineData("x,y\n1,2\nn/a,4\n", "Row 3, column x: \"n/a\" is not a number")]
    [InlineData("x,y\nNaN,2\n", "Row 2, column x: \"NaN\" is not a number")]
    [InlineData("x,y\n1e999,2\n", "Row 2, column x: \"1e999\" is not a number")]
    [InlineData("x,y\nkg,m\n1,2\n", "Row 2, column y: \"m\" is not a number")]
    [InlineData("x;y\n1;2\n3;1.234\n", "Row 3, column y: \"1.234\" may hold a decimal mark or a thousands mark")]
    [InlineData("x,y\n\"1,234\",2\n", "Row 2, column x: \"1,234\" may hold a decimal mark or a thousands mark")]
    [InlineData("x;y\n1,5;2,5\n3.5;4,5\n", "Row 3, column x: \"3.5\" is not a number with a decimal comma")]
    [InlineData("x,y\n1,5,2,5\n", "Row 2 has 4 cell(s), but the header in row 1 has 2")]
    [InlineData("x,y,note\n1,2,5\" pipe\n3,4,6\" pipe\n", "Row 2 has a quotation mark that is not closed")]
    [InlineData("x,y,note\n1,2,\"open\n3,4,\n", "Row 2 has a quotation mark that is not closed")]
    [InlineData("town,x,y\nA,1,2\nB,3,4\nTOTAL,4,6\n", "Row 4 is labelled as a total")]
    [InlineData("x,y,X\n1,2,3\n", "more than one column called x")]
    [InlineData("Title\nx;z\n1;2\n", "no column called y. Row 2 has: x, z")]
    [InlineData("x,y\n", "no data below the header")]
    [InlineData("\n", "empty")]
    [InlineData("PK\u0003\u0004\0\0", "not a text file")]
    public void A_file_that_cannot_be_read_safely_gets_a_message(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Read(text)).Message);

    [Theory]
    [InlineData("x;y\n1.234;2\n", DecimalMark.Point, 1.234)]
    [InlineData("x;y\n1.234;2\n", DecimalMark.Comma, 1234)]
    [InlineData("x;y\n1.234;2,5\n", null, 1234)]
    [InlineData("x;y\n1.234;2.5\n", null, 1.234)]
    [InlineData("x,y\n1.234,2\n", null, 1.234)]
    public void The_option_or_the_other_cells_settle_the_decimal_mark(string text, DecimalMark? mark, double expected) =>
        Assert.Equal(expected, Read(text, mark).Predictors[0][0]);

    private static Observations Read(string text, DecimalMark? mark = null) => Observations.Read(Encoding.UTF8.GetBytes(text), "y", ["x"], mark);
}
