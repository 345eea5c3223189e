namespace Cche2d;

/// <summary>Errors for names that are not known, with the nearest one that is.</summary>
internal static class Names
{
    public static InputException Unknown(
        string kind,
        string name,
        IReadOnlyCollection<string> known,
        string? setting = null
    )
    {
        string shown = Shorten(name);
        if (known.Count == 0)
        {
            return new InputException($"Unknown {kind} '{shown}': there are none.") { Setting = setting };
        }

        string nearest = known.MinBy(candidate => Distance(shown, candidate))!;
        bool isClose = Distance(shown, nearest) <= Math.Max(2, nearest.Length / 3);
        string hint = isClose ? $" Did you mean '{nearest}'?" : "";
        string message = $"Unknown {kind} '{shown}'.{hint} Choose from: {string.Join(", ", known)}.";
        return new InputException(message) { Setting = setting };
    }

    /// <summary>Users' text in quotes, on one line and of bounded length.</summary>
    public static string Quote(string text) => $"'{Shorten(text).ReplaceLineEndings(" ")}'";

    private static string Shorten(string text) => text.Length > 60 ? text[..60] + "…" : text;

    /// <summary>Levenshtein's edit distance, ignoring case.</summary>
    private static int Distance(string from, string to)
    {
        int[] costs = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = costs[0];
            costs[0]++;
            for (int n = 1; n <= to.Length; n++)
            {
                bool isSame = char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[n - 1]);
                int replace = diagonal + (isSame ? 0 : 1);
                diagonal = costs[n];
                costs[n] = Math.Min(replace, Math.Min(costs[n], costs[n - 1]) + 1);
            }
        }

        return costs[^1];
    }
}
