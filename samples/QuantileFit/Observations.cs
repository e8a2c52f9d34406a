namespace QuantileFit;

/// <summary>The numbers to fit, with the column names as the file spells them.</summary>
public sealed record Observations(string ResponseName, string[] PredictorNames, double[] Responses, double[][] Predictors)
{
    public static Observations Read(byte[] file, string response, string[] predictors, DecimalMark? mark = null, CancellationToken cancellationToken = default)
    {
        CsvTable table = CsvTable.Read(file, [response, .. predictors], cancellationToken);
        double[][] rows = Numbers.Read(table, mark);

        string[] names = Array.ConvertAll(table.Rows[0], cell => cell.Column);
        return new Observations(names[0], names[1..], Array.ConvertAll(rows, row => row[0]), Array.ConvertAll(rows, row => row[1..]));
    }
}
