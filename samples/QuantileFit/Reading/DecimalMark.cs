namespace QuantileFit.Reading;

public enum DecimalMark
{
    Point,
    Comma,
}
