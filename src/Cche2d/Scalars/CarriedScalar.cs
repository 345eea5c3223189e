using System.Runtime.InteropServices;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.MassBalance;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Scalars;

/// <summary>What a step brought in, took out and added in place, as value × m³.</summary>
internal readonly record struct ScalarBudget(double Inflow, double Outflow, double Gained);

/// <summary>
/// A quantity c ≥ 0 by node that the water carries: ∂(h c)/∂t + ∇·(h U c − h D ∇c) = exchange.
/// It follows a finished flow step in <see cref="ScalarStep"/>s, as many as its own accuracy needs.
/// </summary>
/// <param name="diffusivity">D (m²/s); null for the eddy viscosity.</param>
/// <param name="slack">How much further, as a share of its range, c may move in a step where the exchange decides its value.</param>
internal sealed class CarriedScalar(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    WaterMovement water,
    Load load,
    double? diffusivity,
    double slack
)
{
    private const int MostSubsteps = 400;

    public readonly Field Values = pool.Allocate();

    /// <summary>The owner fills it before each step.</summary>
    public readonly Exchange Exchange = new(pool);

    private readonly Field brought = pool.Scratch();
    private readonly Field givenDiffusivity = diffusivity is null ? default : pool.Scratch();

    /// <summary>The largest value, and the largest change of one, in the last step; thin water counts little.</summary>
    public (double Largest, double Change) LastStep { get; private set; }

    /// <summary>Its share of a given load, by node; null for all.</summary>
    public Field? Feed { get; init; }

    private Field Diffusivity => diffusivity is null ? water.EddyViscosity : givenDiffusivity;

    /// <summary>Σ V c over the mesh.</summary>
    public double Total()
    {
        CompensatedSum total = default;
        for (nint k = 0, end = pool.Layout.Index(pool.Layout.Rows, 0); k < end; k++)
        {
            total += flow.Geometry.NodeVolume(flow.Now.Depth, k)[0] * Values.At(k);
        }

        return total.Value;
    }

    /// <param name="isSteady">Whether the path in time does not matter.</param>
    public ScalarBudget Advance(StepPlan plan, bool isSteady)
    {
        if (diffusivity is { } given)
        {
            sweep.Run(new WhereWet(flow, given, givenDiffusivity));
        }

        water.Transport.BuildMatrix(Diffusivity);
        sweep.Run(new Clear(Exchange.Gained));
        ScalarBudget sum = default;
        for (
            double time = plan.StartTime, end, last = plan.Duration;
            time < plan.EndTime;
            (last, time) = (end - time, end)
        )
        {
            double reach = isSteady ? plan.EndTime : Reach(time, plan.EndTime);
            var range = MeasureRange(time, reach);
            Assemble(time, reach, isSteady ? 0 : last);
            double steps = isSteady
                ? 1
                : Math.Ceiling(Substep(plan, time, reach, range).Needed(sweep, slack));
            end =
                steps <= 1
                    ? reach
                    : Math.Min(time + Math.Max((reach - time) / steps, plan.Duration / MostSubsteps), reach);
            end = end > time ? end : reach;

            double inflow = Bring(time, end, ref range);
            var (outflow, gained, change) = Substep(plan, time, end, range).Take(sweep);
            sum = new ScalarBudget(
                sum.Inflow + (end - time) * inflow,
                sum.Outflow + outflow,
                sum.Gained + gained
            );
            LastStep = (range.Highest, change);
        }

        return sum;
    }

    private double Reach(double start, double end)
    {
        foreach (var source in CollectionsMarshal.AsSpan(flow.Sources?.Named))
        {
            end = source.Loads[(int)load]?.Reach(start, end) ?? end;
        }

        return water.Boundaries.Reach(load, start, end);
    }

    private ScalarStep Substep(StepPlan plan, double start, double end, ValueRange range) =>
        new(
            water,
            Exchange,
            Values,
            brought,
            flow.Geometry.NodeArea,
            range,
            end - start,
            (start - plan.StartTime) / plan.Duration,
            (end - plan.StartTime) / plan.Duration
        );

    private ValueRange MeasureRange(double start, double end)
    {
        double highest = sweep.Reduce(new Extreme(this, water.Before, 1, 0)).Maximum;
        ValueRange range = new(
            Math.Max(highest - sweep.Reduce(new Extreme(this, water.Before, -1, highest)).Maximum, 0),
            highest
        );
        Bring(start, end, ref range);
        return range;
    }

    /// <param name="likelyStep">The step is chosen from the residual, so the last one stands in for it here.</param>
    private void Assemble(double start, double end, double likelyStep)
    {
        var transport = water.Transport;
        transport.DeferAdvection(Values, likelyStep);
        foreach (var opening in water.Openings)
        {
            foreach (
                nint node in opening.Inflow > 0
                    ? (ReadOnlySpan<nint>)[opening.Edge.FirstNode, opening.Edge.SecondNode]
                    : []
            )
            {
                transport.BoundInflow(Values, node, opening.Edge.Step, Incoming(opening, node, start, end));
            }
        }

        if (water.IsSkewed)
        {
            transport.DeferSkewDiffusion(Values, Diffusivity, water.Before);
        }

        transport.SetResidual(Values);
    }

    /// <summary>Sets what the boundaries and sources bring to each node in a second, and returns the sum.</summary>
    private double Bring(double start, double end, ref ValueRange range)
    {
        sweep.Run(new Clear(brought));
        double sum = flow.Sources is { } sources ? BringFromSources(sources, start, end, ref range) : 0;
        foreach (var opening in water.Openings)
        {
            foreach (
                nint node in opening.Inflow > 0
                    ? (ReadOnlySpan<nint>)[opening.Edge.FirstNode, opening.Edge.SecondNode]
                    : []
            )
            {
                double value = Incoming(opening, node, start, end);
                brought.At(node) += 0.5 * opening.Inflow * value;
                sum += 0.5 * opening.Inflow * value;
                range = range.With(value);
            }
        }

        return sum;
    }

    private double BringFromSources(CellSources sources, double start, double end, ref ValueRange range)
    {
        double sum = 0;
        range = sources.Dilutes ? range.With(0) : range;
        foreach (var source in sources.Named)
        {
            double value = Math.Max(source.Loads[(int)load]?.Mean(start, end) ?? 0, 0);
            foreach (nint cell in source.Rate > 0 ? source.Cells : [])
            {
                double own = value * (Feed?.At(cell) ?? 1);
                double amount = source.Rate * flow.Geometry.CellArea.At(cell) * own;
                sum += amount;
                range = range.With(own);
                foreach (
                    nint node in (ReadOnlySpan<nint>)
                        [cell, cell + 1, cell + flow.Geometry.Stride, cell + flow.Geometry.Stride + 1]
                )
                {
                    brought.At(node) += 0.25 * amount;
                }
            }
        }

        return sum;
    }

    private double Incoming(WaterMovement.Opening opening, nint node, double start, double end) =>
        Math.Max(
            opening.Boundary.Loads[(int)load]?.Mean(start, end) * (Feed?.At(node) ?? 1)
                ?? Exchange.Target.At(node),
            0
        );

    private readonly struct WhereWet(FlowFields flow, double value, Field field) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => field[k] = (flow.NodeDepth[k] > 0) & new Wide(value);
    }

    /// <summary>The largest offset + sign × c, over the water's values and the exchange's targets.</summary>
    private readonly struct Extreme(CarriedScalar scalar, Field volume, double sign, double offset)
        : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide value = scalar.Values[k];
            Wide held = (volume[k] > 0) | (value > 0);
            Wide exchanged = scalar.Exchange.Rate[k] > 0;
            tally.Maximum = Max(
                Max(held & (offset + sign * value), exchanged & (offset + sign * scalar.Exchange.Target[k])),
                tally.Maximum
            );
        }
    }
}
