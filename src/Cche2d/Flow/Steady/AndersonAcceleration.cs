using Cche2d.Flow.State;
using MathNet.Numerics.LinearAlgebra;

namespace Cche2d.Flow.Steady;

/// <summary>
/// Anderson's acceleration of a steady run. Near the end a few slow motions are left, mostly in eddies.
/// After each round of steps it finds the blend of the recent states that would change least, and jumps
/// there. The depth is left to follow through the fluxes, so no water is made or lost.
/// </summary>
internal sealed class AndersonAcceleration(FlowFields flow, Region region)
{
    /// <summary>The steps of a round, in which the fast motions die out.</summary>
    private const int RoundSteps = 3;

    /// <summary>The past rounds that a jump draws on. Each pool's eddy adds a slow motion or two.</summary>
    private const int Slots = 10;

    /// <summary>Above this increment the flow is too far from steady to change linearly.</summary>
    private const double Onset = 0.03;

    /// <summary>
    /// Tikhonov's term, over the squared change. It keeps the weights below 50 where all changes are alike.
    /// </summary>
    private const double Ridge = 1e-4;

    /// <summary>Of the five fields' histories: 32 a slot, and the rest for their last states.</summary>
    private const int BytesPerNode = 32 * Slots + 80;

    /// <summary>Δf · Δf, by two slots.</summary>
    private readonly Matrix<double> products = Matrix<double>.Build.Dense(Slots, Slots);

    /// <summary>They are large, so they are made on first use, and only near water.</summary>
    private (FieldHistory History, Func<int, double> Reach)[]? fields;

    private int steps;

    /// <summary>The least f · f since the history began.</summary>
    private double leastChange;

    private IEnumerable<FieldHistory> Histories => fields!.Select(followed => followed.History);

    /// <summary>Follows each step, and sometimes changes the flow.</summary>
    /// <param name="increment">The step's largest relative change.</param>
    /// <param name="wasAlike">Whether the step was of the same kind as the last, and of full length.</param>
    public void Observe(double increment, bool wasAlike)
    {
        if (!(wasAlike && increment < Onset))
        {
            steps = 0;
            return;
        }

        var (round, sinceRound) = Math.DivRem(steps++, RoundSteps);
        if (sinceRound > 0)
        {
            return;
        }

        // It takes two states to make a change, and two changes to make a difference.
        int differences = round - 1;
        int slot = Math.Max(differences - 1, 0) % Slots;
        fields ??= Follow();
        foreach (var history in Histories)
        {
            history.Keep(slot);
        }

        double change = Histories.Sum(history => history.SquaredChange);
        leastChange = round <= 1 ? change : Math.Min(leastChange, change);
        if (change > 4 * leastChange)
        {
            // The change has doubled, so the past rounds mislead. This state begins a new history.
            steps = 1;
        }
        else if (differences > 0)
        {
            Jump(Weights(slot, Math.Min(differences, Slots), Ridge * change + Tiny));
        }
    }

    private (FieldHistory, Func<int, double>)[] Follow()
    {
        Memory.Require((double)BytesPerNode * region.Size, "The history of a steady run");
        int[] places =
        [
            .. region
                .Stretches.ToArray()
                .SelectMany(stretch =>
                    Enumerable.Range((int)stretch.Start, (int)(stretch.End - stretch.Start))
                ),
        ];
        return
        [
            (new FieldHistory(flow.Now.Level, places, Slots, isMeasured: true), ReachOfLevel),
            OfMotion(flow.Now.Velocity.X, isMeasured: true),
            OfMotion(flow.Now.Velocity.Y, isMeasured: true),
            OfMotion(flow.Now.XiFlux, isMeasured: false),
            OfMotion(flow.Now.EtaFlux, isMeasured: false),
        ];

        double ReachOfLevel(int k) =>
            flow.Now.Depth.At(k) > flow.DryDepth ? 0.5 * Math.Abs(flow.LevelDepthAt(k)) : 0;

        // What is at rest is dry or on a wall.
        (FieldHistory, Func<int, double>) OfMotion(Field field, bool isMeasured) =>
            (new FieldHistory(field, places, Slots, isMeasured), k =>
                field.At(k) == 0 ? 0 : double.PositiveInfinity
            );
    }

    /// <summary>The γ that make |f − Σ γ Δf| least.</summary>
    private double[] Weights(int newestSlot, int slots, double ridge)
    {
        for (int slot = 0; slot < slots; slot++)
        {
            double product = Histories.Sum(history => history.Product(slot, newestSlot));
            products[slot, newestSlot] = products[newestSlot, slot] = product;
        }

        var matrix =
            products.SubMatrix(0, slots, 0, slots) + Matrix<double>.Build.DenseDiagonal(slots, ridge);
        var right = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(slots, slot =>
            Histories.Sum(history => history.Product(slot))
        );
        return [.. matrix.Solve(right)];
    }

    /// <summary>
    /// A jump must not undo the round. The change is also least where a drifting eddy is only slowest, or at a
    /// steady state that it is leaving, and the flow would be held there for ever.
    /// </summary>
    private void Jump(double[] weights)
    {
        foreach (var history in Histories)
        {
            history.PlanJump(weights);
        }

        bool advances = Histories.Sum(history => history.SquaredChange + history.JumpAlongChange) > 0;
        foreach (var (history, reach) in fields!)
        {
            if (advances)
            {
                history.Jump(reach);
            }
            else
            {
                history.CancelJump();
            }
        }
    }
}
