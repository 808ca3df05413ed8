"""Materials, ballistic limit equations, the debris cloud and loss of function."""
