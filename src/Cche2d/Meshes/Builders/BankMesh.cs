using MathNet.Numerics.Interpolation;

namespace Cche2d.Meshes.Builders;

/// <summary>
/// A mesh between two banks. Winslow's equations smooth a working mesh of nearly square cells, whose nodes
/// slide along the banks to meet them at right angles. The final mesh follows its lines. Row 0 is the right bank.
/// </summary>
internal static class BankMesh
{
    /// <summary>The working mesh's cells across. The sweeps even it out over about two widths, and keep the spacing beyond.</summary>
    private const int Across = 12;
    private const int Sweeps = 400;
    private const int MostAlong = 20_000;

    public static MeshData Build(Point[] leftBank, Point[] rightBank, int along, double[] across)
    {
        Curve left = new(leftBank, isSmooth: false);
        Curve right = new(rightBank, isSmooth: false);
        if (Gap(0, 0) + Gap(1, 1) > 1.5 * (Gap(0, 1) + Gap(1, 0)) || Math.Min(Gap(0, 0), Gap(1, 1)) == 0)
        {
            throw new InputException(
                "left_bank and right_bank must both run from upstream to downstream, and must not meet at either end."
            );
        }

        var (onLeft, onRight) = Pair(left, right);
        Point[][] sections =
        [
            .. onLeft.Zip(onRight, (l, r) =>
                Curve.Spacing(Across).Select(t => right.At(r) + t * (left.At(l) - right.At(r))).ToArray()
            ),
        ];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Relax(sections);
            Slide(sections, right, onRight, 0, 1);
            Slide(sections, left, onLeft, Across, Across - 1);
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
        return Outline.FindCrossing(mesh) is { } place
            ? throw new InputException($"The banks cross near x = {place.X:G8}, y = {place.Y:G8}.")
            : mesh;

        double Gap(double l, double r) => (left.At(l) - right.At(r)).Length;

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
            return new(
                [.. points.Select((point, row) => point + first + (double)row / Across * (last - first))],
                isSmooth: true
            );
        }
    }

    /// <summary>Walks down both banks, always by the shorter diagonal, and takes pairs of shares at even steps of the walk.</summary>
    private static (double[] Left, double[] Right) Pair(Curve left, Curve right)
    {
        double width = Curve
            .Spacing(16)
            .Average(l => Curve.Spacing(2000).Min(r => (left.At(l) - right.At(r)).Length));
        int count = (int)Math.Clamp(Across * 0.5 * (left.Length + right.Length) / width, 4, MostAlong);
        int steps = 2 * count;
        List<(double Left, double Right)> walk = [(0, 0)];
        for (int l = 0, r = 0; l < steps || r < steps; walk.Add(((double)l / steps, (double)r / steps)))
        {
            (l, r) = r == steps || (l < steps && Gap(l + 1, r) < Gap(l, r + 1)) ? (l + 1, r) : (l, r + 1);
        }

        // A moving mean over a width makes both shares rise all the way.
        var pairs = Enumerable
            .Range(0, count + 1)
            .Select(n =>
            {
                int middle = 4 * n;
                int reach = Math.Min(4 * Across, Math.Min(middle, walk.Count - 1 - middle));
                var near = walk.GetRange(middle - reach, 2 * reach + 1);
                return (
                    Left: double.Lerp(near.Average(pair => pair.Left), (double)n / count, 0.01),
                    Right: double.Lerp(near.Average(pair => pair.Right), (double)n / count, 0.01)
                );
            })
            .ToArray();
        return ([.. pairs.Select(pair => pair.Left)], [.. pairs.Select(pair => pair.Right)]);

        double Gap(int l, int r) => (left.At((double)l / steps) - right.At((double)r / steps)).Length;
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
                double gamma = xi.Dot(xi);
                here[row] =
                    (
                        alpha * (after[row] + before[row])
                        + gamma * (here[row + 1] + here[row - 1])
                        - 0.5 * xi.Dot(eta) * twist
                    ) / (2 * (alpha + gamma) + Tiny);
            }
        }
    }

    /// <summary>Moves each bank node towards the foot of the next node inside, but keeps it clear of its neighbours.</summary>
    private static void Slide(Point[][] sections, Curve bank, double[] shares, int row, int inner)
    {
        for (int n = 1; n < sections.Length - 1; n++)
        {
            Point tangent = sections[n + 1][row] - sections[n - 1][row];
            double room = shares[n + 1] - shares[n - 1];
            double move =
                0.5
                * room
                * (sections[n][inner] - sections[n][row]).Dot(tangent)
                / (tangent.Dot(tangent) + Tiny);
            shares[n] = Math.Clamp(
                shares[n] + move,
                shares[n - 1] + 0.42 * room,
                shares[n + 1] - 0.42 * room
            );
            sections[n][row] = bank.At(shares[n]);
        }
    }
}
