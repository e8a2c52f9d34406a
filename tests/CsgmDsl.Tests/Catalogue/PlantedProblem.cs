namespace CsgmDsl.Tests.Catalogue;

/// <summary>A random <see cref="Mixture"/> whose minimum is known by construction.</summary>
/// <remarks>
/// A point is planted, each term and constraint is given a subgradient or multiplier there, and a linear cost is chosen to cancel
/// their sum. All numbers are small multiples of powers of two, so every step of that is exact, and so is <see cref="Optimum"/>.
/// </remarks>
internal sealed class PlantedProblem
{
    private readonly Random _random;
    private readonly int _free;
    private readonly int _positive;
    private readonly double[] _point;
    private readonly double[] _units;
    private readonly double[] _subgradient;
    private readonly double _scale;
    private readonly bool _degenerate;
    private readonly int _twin;
    private double[] _previous;
    private double _value;

    public PlantedProblem(int seed)
    {
        _random = new Random(seed);
        bool curved = seed % 2 == 1;
        IsConstrained = seed % 5 < 3;
        _degenerate = _random.Next(3) == 0;
        bool badlyScaled = _random.Next(3) == 0;

        int n = 1 + _random.Next(_random.Next(4) == 0 ? 30 : 8);
        _free = IsConstrained ? _random.Next(n + 1) : n;
        _positive = _random.Next(n - _free + 1);
        _twin = _degenerate && _free > 1 && Coin() ? 1 : 0;
        _units = Draws.Table(n, j => badlyScaled && j < _free + _positive ? Power(33) : 1);
        _scale = badlyScaled ? Power(33) : 1;
        _point = Draws.Table(n, j => j < _free ? Eighths(4) : j < _free + _positive ? Math.Max(0, Eighths(4)) : Math.Clamp(Eighths(5), Mixture.BoxMin, Mixture.BoxMax));
        _subgradient = new double[n];
        _previous = new double[n];

        double distance = _random.Next(4) switch { 0 => 0, 1 => 1, 2 => 100, _ => _degenerate ? 10 : 1e6 };
        double[] start = Draws.Table(n, j => distance * _random.Normal() / _units[j]);
        Objective = new Mixture { Free = start[.._free], Positive = start[_free..(_free + _positive)], Boxed = start[(_free + _positive)..] };

        AddKinks(_random.Next(_degenerate ? n + 2 : (_random.Next(4) == 0 ? 60 : 4) * n) + (_degenerate ? 0 : 2 * n));
        AddCandidates(Coin() ? 1 : 1 + _random.Next(3 * n));
        for (int k = curved ? 1 + _random.Next(n + 2) : 0; k > 0; k--)
            AddCurved();
        if (IsConstrained)
            AddConstraints(n, curved);
        AddCost();
    }

    public Mixture Objective { get; }

    public bool IsConstrained { get; }

    public double Optimum { get; private set; }

    private bool Coin() => _random.Next(2) == 0;

    private double Eighths(int limit) => _random.Next(-8 * limit, (8 * limit) + 1) / 8.0;

    private double Power(int limit) => Math.ScaleB(1, _random.Next(-limit, limit + 1));

    /// <summary>A multiplier that is sometimes zero in a degenerate problem.</summary>
    private double Multiplier() => _degenerate && Coin() ? 0 : _random.Next(1, 17) / 4.0;

    private double[] Direction()
    {
        if (_degenerate && _random.Next(5) == 0)
            return _previous;
        double[] a = Draws.Table(_point.Length, _ => _degenerate && Coin() ? 0 : Eighths(2));
        a[_twin] = a[0];
        return _previous = a;
    }

    /// <summary>A row with coefficients <paramref name="a"/> that is <paramref name="value"/> at the planted point, where it has <paramref name="slope"/>.</summary>
    private MixtureRow Row(double[] a, double value, double slope, double weight, double parameter = 0)
    {
        for (int j = 0; j < a.Length; j++)
            _subgradient[j] += slope * a[j];
        double[] scaled = Draws.Table(a.Length, j => a[j] * _units[j]);
        return new(scaled[.._free], scaled[_free..(_free + _positive)], scaled[(_free + _positive)..], value - Dot(a, _point), weight, parameter);
    }

    private void AddKinks(int count)
    {
        for (int k = 0; k < count; k++)
        {
            double tau = _random.Next(1, 8) / 8.0;
            double residual = _random.Next(count) < (_degenerate ? count / 2 : _point.Length) ? 0 : Eighths(4);
            double slope = residual > 0 ? tau : residual < 0 ? tau - 1 : tau - (_degenerate ? _random.Next(3) / 2.0 : _random.Next(1, 8) / 8.0);
            Objective.Kinks.Add(Row(Direction(), residual, slope, _scale, tau));
            _value += slope * residual;
        }
    }

    private void AddCandidates(int count)
    {
        double top = Eighths(4);
        double left = 1;
        for (int k = count - 1; k >= 0; k--)
        {
            bool ties = k == 0 || Coin();
            double share = k == 0 ? left : ties && left > 1.0 / 64 ? left / 2 : 0;
            Objective.Candidates.Add(Row(Direction(), ties ? top : top - Multiplier(), share, _scale));
            left -= share;
        }

        _value += top;
    }

    private void AddCurved()
    {
        double residual = Eighths(3);
        if (Coin())
        {
            Objective.Squares.Add(Row(Direction(), residual, 2 * residual, _scale));
            _value += residual * residual;
            return;
        }

        double slope = Math.Clamp(residual, -1, 1);
        Objective.Hubers.Add(Row(Direction(), residual, slope, _scale, 1));
        _value += slope * (residual - (slope / 2));
    }

    private void AddConstraints(int n, bool curved)
    {
        for (int k = _random.Next(2 * n); k > 0; k--)
        {
            bool active = _random.Next(3) == 0;
            Objective.Inequalities.Add(Row(Direction(), active ? 0 : -Multiplier(), active ? Multiplier() : 0, _scale == 1 ? 1 : Power(33)));
        }

        for (int k = _random.Next((n / 3) + 2); k > 0; k--)
            Objective.Equalities.Add(Row(Direction(), 0, Eighths(3), _scale == 1 ? 1 : Power(33)));
        for (int k = curved ? _random.Next(3) : 0; k > 0; k--)
        {
            (double multiplier, double inner) = (Multiplier(), Eighths(2));
            Objective.Parabolas.Add((Row(Direction(), inner, 2 * inner * multiplier, 1), Row(Direction(), inner * inner, -multiplier, 1)));
        }

        for (int j = _free; j < n; j++)
        {
            bool boxed = j >= _free + _positive;
            _subgradient[j] += _point[j] == (boxed ? Mixture.BoxMin : 0) ? -Multiplier() : boxed && _point[j] == Mixture.BoxMax ? Multiplier() : 0;
        }
    }

    private void AddCost()
    {
        double optimum = _random.Next(1, 800) / (Coin() ? 8.0 : -8.0);
        double[] cost = Draws.Table(_point.Length, j => -_subgradient[j] * _scale);
        Optimum = optimum * _scale;
        Objective.Costs.Add(Row(cost, (optimum - _value) * _scale, 0, 1));
    }
}
