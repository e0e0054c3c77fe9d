"""What the register issues: the PDF report, the workbook, the audit pack and the validation of this software."""
