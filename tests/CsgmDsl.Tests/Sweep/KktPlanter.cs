namespace CsgmDsl.Tests.Sweep;

/// <summary>
/// Builds a problem around a chosen point and chosen multipliers, in exact arithmetic. The last term cancels the gradient of the
/// Lagrangian, so the Karush-Kuhn-Tucker conditions hold. One direction keeps every binding row and leads strictly into every
/// binding curved condition, so Slater's condition holds too.
/// </summary>
internal sealed class KktPlanter
{
    private readonly Random _random;
    private readonly int _count;
    private readonly int _denominator;
    private readonly Rational[] _point;
    private readonly double[] _inward;
    private readonly Rational[] _gradient;
    private readonly List<Term> _terms = [];
    private readonly List<Condition> _conditions = [];
    private Rational _value = 0;
    private double _error;

    /// <param name="denominator">That of the point's coordinates. With 3 or 7, no double holds the solution.</param>
    public KktPlanter(Random random, int count, int denominator)
    {
        _random = random;
        _count = count;
        _denominator = denominator;
        _point = Draws.Table(count, _ => new Rational(random.Chance(0.2) ? 0 : random.Whole(-20, 20), denominator));
        _inward = Draws.Table(count, j => j == 0 ? random.Sign() : random.Whole(-1, 1));
        _gradient = Rational.Of(new double[count]);
    }

    private double[] Point => Array.ConvertAll(_point, coordinate => coordinate.Rounded());

    private double[] Descent => Array.ConvertAll(_gradient, slope => (-slope).Exactly());

    /// <summary>Adds bounds, inequalities and equations. Some that bind have a multiplier of zero.</summary>
    /// <param name="keepRay">Whether the slack rows too leave the inward direction open.</param>
    public void AddRows(int binding, int slack, bool keepRay = false)
    {
        for (int i = 0; i < binding + slack; i++)
        {
            bool binds = i < binding;
            bool isBound = _random.Chance(0.4);
            double[] row = isBound ? Affine.Single(_count, _random.Next(_count), _random.Sign()).Slopes : _random.Row(_count);
            bool isEquation = binds && !isBound && _count > 1 && _random.Chance(0.25);
            double multiplier = binds && _random.Chance(0.9) ? _random.Whole(1, 6) : 0;
            if (isEquation)
                row[0] -= _inward[0] * Inward(row);
            if ((binds || keepRay) && Inward(row) > 0)
                row = Array.ConvertAll(row, slope => -slope);

            double scale = ScaleOf(row);
            AddSlopes(multiplier, row);
            _conditions.Add(new(Through(row, binds ? 0 : -_random.Whole(1, 30)), multiplier / scale, isEquation));
        }
    }

    public void AddTerm(Tangent tangent) => AddTerm(tangent, Operands(tangent));

    /// <summary>Adds a residual of a fit, whose first variable is the intercept.</summary>
    public void AddResidual(Tangent tangent) => AddTerm(tangent, [Through(Regressors(), tangent.Operands[0])]);

    /// <summary>Adds xᵀBᵀBx, where the rows of B are whole and nearly parallel, and may be fewer than the variables.</summary>
    public void AddQuadForm(int rank, int size)
    {
        double[] common = Draws.Table<double>(_count, _ => _random.Whole(-size, size));
        double[][] factor = Draws.Table(rank, _ => Array.ConvertAll(common, entry => entry + _random.Whole(-3, 3)));
        double[][] matrix = Draws.Table(_count, i => Draws.Table(_count, j => factor.Sum(row => row[i] * row[j])));
        for (int j = 0; j < _count; j++)
        {
            Rational product = Rational.Dot(matrix[j], _point);
            _gradient[j] += 2 * product;
            _value += _point[j] * product;
        }

        _terms.Add(new(Atom.QuadForm, 1, Draws.Table(_count, j => Affine.Single(_count, j))) { Matrix = matrix });
    }

    /// <summary>Adds atom + linear ≤ 0. The atom must be smooth at the tangent, and its value exact.</summary>
    public void AddCondition(Tangent tangent, bool binds)
    {
        Affine[] operands = Operands(tangent);
        double[] row = _random.Chance(0.5) ? new double[_count] : Array.ConvertAll(_random.Row(_count), slope => _denominator * slope);
        double rise = Inward(row) + operands.Zip(tangent.Slopes, (operand, slope) => slope * Inward(operand.Slopes)).Sum();
        if (binds && rise >= 0)
            row[0] -= _inward[0] * _denominator * (Math.Floor(rise / _denominator) + 1);

        double multiplier = binds ? _random.Whole(1, 4) : 0;
        AddSlopes(multiplier, row);
        foreach ((Affine operand, double slope) in operands.Zip(tangent.Slopes))
            AddSlopes(multiplier * slope, operand.Slopes);
        Affine linear = Through(row, -tangent.Value - (binds ? 0 : _random.Whole(1, 30)));
        _conditions.Add(new(linear, multiplier) { Curved = [new(tangent.Atom, tangent.Weight, operands, tangent.Parameter)] });
    }

    /// <summary>Closes the problem with a linear cost.</summary>
    public Problem Optimal()
    {
        double[] cost = Descent;
        if (!Array.Exists(cost, double.IsNaN))
            _value += Rational.Dot(cost, _point);
        _terms.Add(Term.Linear(new(cost, 0)));
        return Finish(Truth.Optimal(_value, _error, Point));
    }

    /// <summary>Closes a fit with one more residual. The tangent's slope must be 1.</summary>
    public Problem Fit(Tangent last)
    {
        AddTerm(last, [Through(Descent, last.Operands[0])]);
        return Finish(Truth.Optimal(_value, _error, Point));
    }

    /// <summary>A fit of the largest absolute residual. One more residual than there are variables reaches the level.</summary>
    public Problem Minimax(int rows)
    {
        int level = _random.Whole(1, 20);
        Affine Residual(int i)
        {
            double sign = _random.Sign();
            double[] row = Regressors();
            AddSlopes(i < _count ? sign * _random.Whole(1, 3) : 0, row);
            return Through(row, sign * (i < _count ? level : _random.Next(4 * level) / 4.0));
        }

        Affine[] residuals = [.. Draws.Table(rows - 1, Residual), Through(Descent, level)];
        _random.Shuffle(residuals);
        _terms.Add(new(Atom.NormInf, 1, residuals));
        return Finish(Truth.Optimal(level, 0, Point));
    }

    /// <summary>Adds a row that the binding rows, times their multipliers, contradict: a Farkas certificate.</summary>
    public Problem Infeasible()
    {
        _conditions.Add(new(Through(Descent, _random.OneOf(0.125, 1, 7)), 1 / ScaleOf(Descent)));
        _terms.Add(Term.Linear(new(_random.Row(_count), 0)));
        return Finish(new(SolveStatus.Infeasible, 0, 0, Point));
    }

    /// <summary>Adds a cost that falls along the inward direction, which every row must leave open.</summary>
    public Problem Unbounded()
    {
        double[] cost = _random.Row(_count);
        if (Inward(cost) >= 0)
            cost[0] -= _inward[0] * (Inward(cost) + _random.Whole(1, 3));
        _terms.Add(Term.Linear(new(cost, 0)));
        return Finish(new(SolveStatus.Unbounded, 0, 0, Point) { Ray = _inward });
    }

    private Problem Finish(Truth truth)
    {
        Condition[] conditions = [.. _conditions];
        _random.Shuffle(conditions);
        return new([.. _terms], conditions, truth);
    }

    private void AddTerm(Tangent tangent, Affine[] operands)
    {
        foreach ((Affine operand, double slope) in operands.Zip(tangent.Slopes))
            AddSlopes(slope, operand.Slopes);
        _value += tangent.Value;
        _error += tangent.Error;
        _terms.Add(new(tangent.Atom, tangent.Weight, operands, tangent.Parameter));
    }

    private void AddSlopes(double weight, double[] row)
    {
        for (int j = 0; j < _count; j++)
            _gradient[j] = weight == 0 || row[j] == 0 ? _gradient[j] : _gradient[j] + ((Rational)weight * row[j]);
    }

    private double Inward(double[] row) => row.Zip(_inward, (slope, step) => slope * step).Sum();

    private double[] Regressors() => Draws.Table<double>(_count, j => j == 0 ? 1 : _random.Whole(-9, 9));

    private Affine[] Operands(Tangent tangent) => Array.ConvertAll(tangent.Operands, value => Through(_random.Row(_count), value));

    /// <summary>What a row must be multiplied by, for its value at the point to be a double.</summary>
    private double ScaleOf(double[] row) => double.IsNaN(Rational.Dot(row, _point).Exactly()) ? _denominator : 1;

    /// <summary>A multiple of the row, with the constant that gives it this value at the point.</summary>
    private Affine Through(double[] row, double value)
    {
        double[] slopes = new Affine(row, 0).Times(ScaleOf(row)).Slopes;
        return new(slopes, (value - Rational.Dot(slopes, _point)).Exactly());
    }
}
