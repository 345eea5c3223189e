using Cche2d.Meshes;
using Cche2d.Simulation;
using CsCheck;

namespace Cche2d.Tests.Properties;

/// <summary>Seeded samples. CCHE2D_SAMPLES multiplies their number, and CCHE2D_SEED chooses others.</summary>
internal static class Sampling
{
    public static void ForAll<T>(Gen<T> generator, int count, Action<T> check)
    {
        var random = new PCG(1, (ulong)Variable("CCHE2D_SEED"));
        List<string> failures = [];
        for (int n = 0; n < count * Variable("CCHE2D_SAMPLES") && failures.Count < 10; n++)
        {
            var sample = generator.Generate(random, null, out _);
            try
            {
                check(sample);
            }
            catch (Exception error) when (error is InputException or SolverException)
            {
                Assert.That(error.Message, Is.Not.Empty);
            }
            catch (Exception error)
            {
                failures.Add($"Sample {n}: {sample}\n{error}");
            }
        }

        Assert.That(failures, Has.Count.Zero, string.Join("\n\n", failures));
    }

    /// <summary>Steps, and requires finite fields, no negative depth and closed budgets.</summary>
    public static void CheckSteps(Model model, int steps)
    {
        model.Runner.TimeLimit = 1;
        model.Runner.Step(steps);
        double[] values = new double[model.Mesh.NodeCount];
        double[] depths = new double[model.Mesh.CellCount];
        foreach (var field in model.Fields.Where(field => field.Name != "arrival_time"))
        {
            model.GetField(field.Name, Location.Nodes, values);
            Check.True(values.All(double.IsFinite), $"{field.Name} is not finite.");
        }

        model.GetField("depth", Location.Cells, depths);
        Check.True(depths.Min() >= 0, "A depth is negative.");
        CheckBudget(model, "water");
        if (!model.Settings.Root["sediment"].IsEmpty)
        {
            CheckBudget(model, "sediment");
        }

        if (!model.Settings.Root["tracer"].IsEmpty)
        {
            CheckBudget(model, "tracer");
        }
    }

    private static void CheckBudget(Model model, string name)
    {
        var budget = model.Budget(name);
        double handled =
            Math.Abs(budget.Initial)
            + Math.Abs(budget.Stored)
            + Math.Abs(budget.Inflow)
            + Math.Abs(budget.Outflow)
            + Math.Abs(budget.Sources);
        Check.True(Math.Abs(budget.Error) <= 1e-10 * handled + 1e-9, $"The {name} budget is open: {budget}");
    }

    private static int Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : 1;

    private static class Check
    {
        public static void True(bool condition, string failure)
        {
            if (!condition)
            {
                throw new InvalidDataException(failure);
            }
        }
    }
}
