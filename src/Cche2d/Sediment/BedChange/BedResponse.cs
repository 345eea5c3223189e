using Cche2d.Flow.State;

namespace Cche2d.Sediment.BedChange;

/// <summary>A rise δ of the bed changes a load by c δ − D ∇δ, in m²/s of bed.</summary>
/// <param name="Drift">
/// c over the water's velocity. In rapids bed waves run upstream, and it is negative.
/// </param>
/// <param name="Celerity">Its size. Near critical flow that is larger, as the load is out of phase.</param>
/// <param name="Spreading">D (m²/s).</param>
internal readonly record struct Answer(Wide Drift, Wide Celerity, Wide Spreading)
{
    [MethodImpl(AggressiveInlining)]
    public static Answer operator +(Answer a, Answer b) =>
        new(a.Drift + b.Drift, a.Celerity + b.Celerity, a.Spreading + b.Spreading);

    [MethodImpl(AggressiveInlining)]
    public static Answer operator *(Wide factor, Answer a) =>
        new(factor * a.Drift, factor * a.Celerity, factor * a.Spreading);
}

/// <summary>An <see cref="Answer"/> by node.</summary>
internal readonly struct AnswerField(FieldPool pool)
{
    private readonly Field drift = pool.Scratch();
    private readonly Field celerity = pool.Scratch();
    private readonly Field spreading = pool.Scratch();

    public Answer this[nint k]
    {
        [MethodImpl(AggressiveInlining)]
        get => new(drift[k], celerity[k], spreading[k]);
        [MethodImpl(AggressiveInlining)]
        set => (drift[k], celerity[k], spreading[k]) = (value.Drift, value.Celerity, value.Spreading);
    }
}

/// <summary>
/// How one kind of load, of all sizes, answers to the bed within a step. A size that renews the active layer
/// T times in it answers by sorting instead, so its say is its fraction over 1 + T.
/// </summary>
internal sealed class BedResponse(FlowFields flow, FieldPool pool, Sweep sweep)
{
    private readonly AnswerField sum = new(pool);

    private readonly Field sumOfTurnover = pool.Scratch();

    /// <summary>The share of the say that sorting has taken.</summary>
    private readonly Field sorted = pool.Scratch();

    private double bedTime;

    /// <param name="duration">That of the step, on the bed's clock (s).</param>
    public void Begin(double duration)
    {
        bedTime = duration;
        sweep.Run(new Reset(this));
    }

    /// <param name="answer">That of a bed of this size alone.</param>
    /// <param name="turnover">The rate at which its load could lower such a bed (m/s).</param>
    [MethodImpl(AggressiveInlining)]
    public void Add(nint k, BedShare share, Answer answer, Wide turnover)
    {
        Wide say = share.Fraction(k);
        if (share.Mixture is { } mixture)
        {
            say /= 1 + bedTime * turnover / mixture.Layers.FullThickness(k);
            sorted[k] += share.Fraction(k) - say;
        }

        sum[k] += say * answer;
        sumOfTurnover[k] += say * turnover;
    }

    [MethodImpl(AggressiveInlining)]
    public Answer At(nint k) => PerSay(k) * sum[k];

    /// <summary>The rate at which the load could lower the bed (m/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Turnover(nint k) => PerSay(k) * sumOfTurnover[k];

    [MethodImpl(AggressiveInlining)]
    private Wide PerSay(nint k) => (flow.NodeDepth[k] > 0) & (1 / Max(1 - sorted[k], 1e-9));

    private readonly struct Reset(BedResponse response) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            response.sum[k] = default;
            response.sumOfTurnover[k] = Wide.Zero;
            response.sorted[k] = Wide.Zero;
        }
    }
}
