using MathNet.Numerics.Interpolation;

namespace Cche2d.Meshes.Builders;

/// <summary>
/// A mesh between two banks. Winslow's equations smooth a working mesh of nearly square cells, whose nodes
/// slide along the banks to meet them at right angles. The final mesh follows its lines. Row 0 is the right
/// bank.
/// </summary>
internal static class BankMesh
{
    /// <summary>
    /// The working mesh's cells across. The sweeps even it out over about two widths, and keep the spacing
    /// beyond.
    /// </summary>
    private const int Across = 12;

    private const int Sweeps = 400;
    private const int MostAlong = 20_000;

    public static MeshData Build(Point[] leftBank, Point[] rightBank, int along, double[] across)
    {
        Curve left = new(leftBank, isSmooth: false);
        Curve right = new(rightBank, isSmooth: false);
        bool areOpposed = Gap(0, 0) + Gap(1, 1) > 1.5 * (Gap(0, 1) + Gap(1, 0));
        bool meet = Math.Min(Gap(0, 0), Gap(1, 1)) == 0;
        if (areOpposed || meet)
        {
            throw new InputException(
                "left_bank and right_bank must both run from upstream to downstream, "
                    + "and must not meet at either end."
            );
        }

        var (onLeft, onRight) = Pair(left, right);
        Point[][] sections = [.. onLeft.Select((share, n) => Straight(right.At(onRight[n]), left.At(share)))];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Relax(sections);
            Slide(sections, right, onRight, row: 0, inner: 1);
            Slide(sections, left, onLeft, row: Across, inner: Across - 1);
        }

        // Sections are spaced evenly along the middle of the channel.
        double[] distances = Curve.Distances([.. sections.Select(section => section[Across / 2])]);
        double[] shares = [.. distances.Select(distance => distance / distances[^1])];
        var leftShare = LinearSpline.InterpolateSorted(shares, onLeft);
        var rightShare = LinearSpline.InterpolateSorted(shares, onRight);
        var rows = Enumerable
            .Range(0, Across + 1)
            .Select(row => (X: Through(row, point => point.X), Y: Through(row, point => point.Y)))
            .ToArray();
        Curve[] lines = [.. Curve.Spacing(along).Select(Section)];
        var mesh = MeshData.Of(across.Length, along + 1, (row, column) => lines[column].At(across[row]));
        if (Outline.FindCrossing(mesh) is { } place)
        {
            throw new InputException($"The banks cross near x = {place.X:G8}, y = {place.Y:G8}.");
        }

        return mesh;

        double Gap(double alongLeft, double alongRight) => (left.At(alongLeft) - right.At(alongRight)).Length;

        LinearSpline Through(int row, Func<Point, double> part) =>
            LinearSpline.InterpolateSorted(shares, [.. sections.Select(section => part(section[row]))]);

        Curve Section(double share)
        {
            Point[] points =
            [
                .. rows.Select(row => new Point(row.X.Interpolate(share), row.Y.Interpolate(share))),
            ];
            Point first = right.At(rightShare.Interpolate(share)) - points[0];
            Point last = left.At(leftShare.Interpolate(share)) - points[^1];
            var shifted = points.Select(
                (point, row) => point + first + (double)row / Across * (last - first)
            );
            return new Curve([.. shifted], isSmooth: true);
        }
    }

    /// <summary>A section of the working mesh, with its nodes spaced evenly.</summary>
    private static Point[] Straight(Point from, Point to) =>
        [.. Curve.Spacing(Across).Select(share => from + share * (to - from))];

    /// <summary>The shares of both banks' lengths at the ends of each section of the working mesh.</summary>
    private static (double[] Left, double[] Right) Pair(Curve left, Curve right)
    {
        double width = Curve.Spacing(16).Average(share => DistanceTo(right, left.At(share)));
        int count = (int)Math.Clamp(Across * 0.5 * (left.Length + right.Length) / width, 4, MostAlong);
        var walk = Walk(left, right, steps: 2 * count);

        // Sections lie at even steps of the walk. A moving mean over a width makes both shares rise all
        // the way.
        double[] onLeft = new double[count + 1];
        double[] onRight = new double[count + 1];
        for (int n = 0; n <= count; n++)
        {
            int middle = 4 * n;
            int reach = Math.Min(4 * Across, Math.Min(middle, walk.Count - 1 - middle));
            var near = walk.GetRange(middle - reach, 2 * reach + 1);
            double evenShare = (double)n / count;
            onLeft[n] = double.Lerp(near.Average(pair => pair.Left), evenShare, 0.01);
            onRight[n] = double.Lerp(near.Average(pair => pair.Right), evenShare, 0.01);
        }

        return (onLeft, onRight);
    }

    private static double DistanceTo(Curve bank, Point point) =>
        Curve.Spacing(2000).Min(share => (point - bank.At(share)).Length);

    /// <summary>The shares passed on a walk down both banks, always by the shorter diagonal.</summary>
    /// <param name="steps">Along each bank.</param>
    private static List<(double Left, double Right)> Walk(Curve left, Curve right, int steps)
    {
        List<(double Left, double Right)> walk = [(0, 0)];
        int onLeft = 0;
        int onRight = 0;
        while (onLeft < steps || onRight < steps)
        {
            if (onRight == steps || (onLeft < steps && Gap(onLeft + 1, onRight) < Gap(onLeft, onRight + 1)))
            {
                onLeft++;
            }
            else
            {
                onRight++;
            }

            walk.Add((Share(onLeft), Share(onRight)));
        }

        return walk;

        double Share(int step) => (double)step / steps;

        double Gap(int leftStep, int rightStep) =>
            (left.At(Share(leftStep)) - right.At(Share(rightStep))).Length;
    }

    /// <summary>One Gauss–Seidel sweep of α r_ξξ − 2 β r_ξη + γ r_ηη = 0.</summary>
    private static void Relax(Point[][] sections)
    {
        for (int n = 1; n < sections.Length - 1; n++)
        {
            var before = sections[n - 1];
            var here = sections[n];
            var after = sections[n + 1];
            for (int row = 1; row < Across; row++)
            {
                Point xi = after[row] - before[row];
                Point eta = here[row + 1] - here[row - 1];
                Point twist = after[row + 1] - after[row - 1] - before[row + 1] + before[row - 1];
                double alpha = eta.Dot(eta);
                double beta = xi.Dot(eta);
                double gamma = xi.Dot(xi);
                Point neighbours =
                    alpha * (after[row] + before[row]) + gamma * (here[row + 1] + here[row - 1]);
                here[row] = (neighbours - 0.5 * beta * twist) / (2 * (alpha + gamma) + Tiny);
            }
        }
    }

    /// <summary>
    /// Moves each bank node towards the foot of the next node inside, but keeps it clear of its neighbours.
    /// </summary>
    private static void Slide(Point[][] sections, Curve bank, double[] shares, int row, int inner)
    {
        for (int n = 1; n < sections.Length - 1; n++)
        {
            Point tangent = sections[n + 1][row] - sections[n - 1][row];
            double room = shares[n + 1] - shares[n - 1];
            Point inward = sections[n][inner] - sections[n][row];
            double move = 0.5 * room * inward.Dot(tangent) / (tangent.Dot(tangent) + Tiny);
            double clearance = 0.42 * room;
            shares[n] = Math.Clamp(shares[n] + move, shares[n - 1] + clearance, shares[n + 1] - clearance);
            sections[n][row] = bank.At(shares[n]);
        }
    }
}
