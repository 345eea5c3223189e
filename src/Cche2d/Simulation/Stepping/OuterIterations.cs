using Cche2d.Flow;
using Cche2d.Flow.TimeMarching;

namespace Cche2d.Simulation.Stepping;

/// <summary>Decides how many passes a step takes.</summary>
internal static class OuterIterations
{
    private const int LeastPasses = 2;
    private const int MostPasses = 6;

    /// <summary>A converged pass moves the surface by less than this share of the step's movement.</summary>
    private const double StepShare = 0.15;

    /// <summary>Nor does it move the surface anywhere by more than this share of the depth.</summary>
    private const double DepthShare = 0.03;

    /// <summary>The last pass need only show that the passes converge, by this share of the first.</summary>
    private const double Contraction = 0.3;

    /// <summary>
    /// Shear hardly moves the surface, so in short steps momentum's own change must fall by this factor too.
    /// </summary>
    private const double VelocityReduction = 0.01;

    /// <summary>False if the passes met a number that is not finite.</summary>
    /// <param name="pseudoTime">If given, it fixes the number of passes.</param>
    public static bool Run(
        FlowSolver solver,
        StepPlan plan,
        PseudoTimeControl? pseudoTime,
        out bool converged
    )
    {
        double negligible = StepController.Negligible(solver.Water);
        PassChange first = default;
        converged = false;
        for (int pass = 1; pass <= MostPasses && !converged; pass++)
        {
            var change = solver.Pass(plan);
            if (!double.IsFinite(change.OfPass))
            {
                return false;
            }

            first = pass == 1 ? change : first;
            bool isLast = pass == MostPasses;
            double allowed = StepShare * change.OfStep + negligible;
            double surfaceLimit = allowed + (isLast ? Contraction * first.OfPass : 0);
            double velocityLimit = 4 * allowed + VelocityReduction * first.OfVelocity;
            bool surfaceConverged = change.OfPass <= surfaceLimit && change.Largest < DepthShare;
            bool velocityConverged = isLast || !plan.IsShort || change.OfVelocity <= velocityLimit;
            bool meetsLimits = pass >= LeastPasses && surfaceConverged && velocityConverged;
            converged = pseudoTime is null ? meetsLimits : pass == pseudoTime.Passes;
        }

        return true;
    }
}
