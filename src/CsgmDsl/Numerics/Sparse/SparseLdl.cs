using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// The LDLᵀ factorisation of a sparse quasi-definite matrix. Such a matrix factors in any order (Vanderbei, 1995), so one analysis
/// of the pattern serves every set of values. Memory only grows: work of a size that has been done before allocates nothing on one thread.
/// </summary>
internal sealed unsafe class SparseLdl
{
    private readonly int _lanes;
    private readonly Pacer _pacer = new();
    private readonly Analyser _analyser;
    private PanelColumns? _panels;
    private ExtendedFactor? _extended;
    private State _state;

    public SparseLdl()
        : this(PanelKernels.HardwareLanes)
    {
    }

    /// <summary>Uses vectors of 1, 2, 4 or 8 numbers, whatever the hardware has.</summary>
    public SparseLdl(int lanes) => (_lanes, _analyser) = (lanes, new Analyser(lanes, _pacer));

    private enum State
    {
        Empty,
        Analysed,
        Factored,
        FactoredExtended,
    }

    /// <summary>How many patterns this instance has analysed, repeats aside.</summary>
    public int Analyses { get; private set; }

    /// <summary>The structural non-zeros of L, the diagonal included.</summary>
    public long FactorEntries => _analyser.Entries;

    /// <summary>The arithmetic that those non-zeros need in one factorisation.</summary>
    public double FactorFlops => _analyser.Flops;

    /// <summary>All the memory held, work space included.</summary>
    public long BytesHeld => _analyser.BytesHeld + (_panels?.BytesHeld ?? 0) + (_extended?.BytesHeld ?? 0);

    /// <summary>The most threads that a large update uses. The results are the same to the bit for any number.</summary>
    public int MaxThreads { get; set; } = 1;

    /// <summary>How many pivots the last factorisation replaced.</summary>
    public int RepairedPivots { get; private set; }

    /// <summary>How the last analysis laid the factor out.</summary>
    public ref readonly FactorLayout Layout => ref _analyser.Layout;

    /// <summary>
    /// Prepares for matrices whose strict upper triangle has, in column j, the rows from starts[j] to starts[j + 1], in any order and
    /// without repeats. Returns at once for the pattern that is ready already. <paramref name="maxBytes"/> limits the factor's values
    /// and indices, and is checked before they are allocated.
    /// </summary>
    public AnalysisOutcome Analyse(int size, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, long maxBytes, IInterrupt? interrupt)
    {
        starts = starts[..(size + 1)];
        rows = rows[..starts[size]];
        if (_state != State.Empty && _analyser.Pattern.Matches(starts, rows))
            return AnalysisOutcome.Ready;
        _state = State.Empty;
        Analyses++;
        _pacer.Start(interrupt);
        AnalysisOutcome outcome = _analyser.Analyse(starts, rows, maxBytes);
        _pacer.Start(null);
        _state = outcome == AnalysisOutcome.Ready ? State.Analysed : State.Empty;
        return outcome;
    }

    /// <summary>Factors a matrix of the analysed pattern. False if interrupted.</summary>
    /// <param name="offDiagonal">One value for each of the pattern's rows.</param>
    /// <param name="diagonal">The diagonal.</param>
    /// <param name="pivotFloors">For each index, the least size that its pivot has in exact arithmetic, with the pivot's sign. Not zero.</param>
    /// <param name="repairFactor">A pivot d short of half its floor, or NaN, is noise. It becomes max(|floor|, |d|) times this, with the floor's sign.</param>
    /// <param name="extended">Whether this and the solves that follow work in double-double arithmetic, which doubles the memory of the values.</param>
    /// <param name="interrupt">Asked every few milliseconds.</param>
    public bool Factor(ReadOnlySpan<double> offDiagonal, ReadOnlySpan<double> diagonal, ReadOnlySpan<double> pivotFloors, double repairFactor, bool extended, IInterrupt? interrupt)
    {
        if (_state == State.Empty)
            throw new InvalidOperationException("No pattern has been analysed.");
        ref readonly FactorLayout layout = ref Layout;
        double* values = _analyser.Values;
        _state = State.Analysed;
        _pacer.Start(interrupt);
        bool done = ValueAssembly.Assemble(layout, _analyser.Pattern, offDiagonal, diagonal, values, _pacer);
        fixed (double* floors = pivotFloors[..layout.Size])
        {
            var rule = new PivotRule(floors, repairFactor);
            if (extended)
            {
                _extended ??= new ExtendedFactor(_lanes, _pacer);
                done = done && ValueAssembly.Clear(_extended.Prepare(layout, values), layout.ValueCount, _pacer) && _extended.Factor(layout, ref rule);
            }
            else
            {
                done = done && ScalarColumns.Factor(layout, values, ref rule, _pacer)
                    && (layout.PanelCount == 0 || (_panels ??= new PanelColumns(_lanes, _pacer)).Factor(layout, values, ref rule, MaxThreads));
            }

            RepairedPivots = rule.Repaired;
        }

        _pacer.Start(null);
        _state = !done ? State.Analysed : extended ? State.FactoredExtended : State.Factored;
        return done;
    }

    /// <summary>Solves in place.</summary>
    public void Solve(Span<double> rhs)
    {
        ref readonly FactorLayout layout = ref Factored();
        fixed (double* x = rhs[..layout.Size])
        {
            if (_state == State.FactoredExtended)
            {
                _extended!.Solve(layout, x);
            }
            else
            {
                ScalarColumns.Forward(layout, _analyser.Values, x);
                _panels?.Solve(layout, _analyser.Values, x, null);
                ScalarColumns.Backward(layout, _analyser.Values, x);
            }
        }

        GC.KeepAlive(this);
    }

    /// <summary>Solves for two right sides in one sweep over the factor, with the same results as one at a time.</summary>
    public void Solve(Span<double> first, Span<double> second)
    {
        ref readonly FactorLayout layout = ref Factored();
        if (_state == State.FactoredExtended)
        {
            Solve(first);
            Solve(second);
            return;
        }

        fixed (double* x = first[..layout.Size], y = second[..layout.Size])
        {
            ScalarColumns.Forward(layout, _analyser.Values, x, y);
            _panels?.Solve(layout, _analyser.Values, x, y);
            ScalarColumns.Backward(layout, _analyser.Values, x, y);
        }

        GC.KeepAlive(this);
    }

    /// <summary>
    /// The matrix is the sum over k of pivotₖ·lₖ·lₖᵀ. Writes the non-zeros of lₖ, starting with its unit entry at index k, and returns
    /// how many there are.
    /// </summary>
    public int Column(int k, Span<int> indices, Span<double> values, out double pivot)
    {
        ref readonly FactorLayout layout = ref Factored();
        int position = new ReadOnlySpan<int>(layout.Position, layout.Size)[k], count, length = 1;
        double* entries = _analyser.Values;
        double inverse = entries[k], scale = 1;
        int* rows;
        if (position < layout.ScalarColumns)
        {
            count = layout.Starts[position + 1] - layout.Starts[position];
            rows = layout.Rows + layout.Starts[position];
            entries += layout.Size + layout.Starts[position];
        }
        else
        {
            Panel* panel = layout.PanelAt(position);
            (count, scale) = (panel->Height, panel->IsBatch ? inverse : 1);
            rows = panel->Rows;
            entries += panel->Start + ((layout.Order + position - panel->Columns) * panel->Stride);
        }

        (indices[0], values[0], pivot) = (k, 1, 1 / inverse);
        for (int i = 0; i < count; i++)
        {
            if (entries[i] != 0)
                (indices[length], values[length++]) = (rows[i], entries[i] * scale);
        }

        GC.KeepAlive(this);
        return length;
    }

    private ref readonly FactorLayout Factored()
    {
        if (_state < State.Factored)
            throw new InvalidOperationException("No matrix has been factored.");
        return ref Layout;
    }
}
