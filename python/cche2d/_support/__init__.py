"""What every layer needs: checked arguments, optional packages and progress bars."""
