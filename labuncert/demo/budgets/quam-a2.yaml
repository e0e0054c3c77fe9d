format: labuncert/1
kind: budget
title: Концентрация раствора NaOH по кислому фталату калия
description:
  method: Титрование навески установочного вещества. Исходные данные взяты из примера A2 руководства Eurachem/CITAC.
  scheme: Высушить кислый фталат калия, взять навеску по разности, растворить ее и оттитровать раствором NaOH.
  equipment: Аналитические весы; автоматический титратор с поршневой бюреткой на 20 мл и pH-электродом.
  conditions: Температура колеблется в пределах ±3 °C с вероятностью 95 %.
measurand: {symbol: c, unit: моль/л, name: Молярная концентрация NaOH}
model:
  - c = 1000*m*P*rep/(M*V)
  - m = m_gross - m_tare
  - M = 8*A_C + 5*A_H + 4*A_O + A_K
inputs:
  - symbol: rep
    value: 1
    name: Множитель повторяемости
    components:
      - {name: Повторяемость, distribution: normal, u: 0.0005, type: A, category: method, source: Данные валидации методики.}
  - symbol: m_gross
    value: 60.545
    unit: г
    name: Масса стаканчика с фталатом
    components:
      - {name: Нелинейность весов, distribution: rectangular, half_width: 0.00015, category: equipment, source: Сертификат калибровки весов.}
  - symbol: m_tare
    value: 60.1562
    unit: г
    name: Масса стаканчика без навески
    components:
      - {name: Нелинейность весов, distribution: rectangular, half_width: 0.00015, category: equipment, source: Сертификат калибровки весов.}
  - symbol: P
    value: 1
    name: Чистота фталата (массовая доля)
    components:
      - {name: Чистота, distribution: rectangular, half_width: 0.0005, category: object, source: Сертификат поставщика.}
  - symbol: A_C
    value: 12.0107
    unit: г/моль
    name: Атомная масса углерода
    components:
      - {distribution: rectangular, half_width: 0.0008, category: method, source: Таблица атомных масс ИЮПАК.}
  - symbol: A_H
    value: 1.00794
    unit: г/моль
    name: Атомная масса водорода
    components:
      - {distribution: rectangular, half_width: 0.00007, category: method, source: Таблица атомных масс ИЮПАК.}
  - symbol: A_O
    value: 15.9994
    unit: г/моль
    name: Атомная масса кислорода
    components:
      - {distribution: rectangular, half_width: 0.0003, category: method, source: Таблица атомных масс ИЮПАК.}
  - symbol: A_K
    value: 39.0983
    unit: г/моль
    name: Атомная масса калия
    components:
      - {distribution: rectangular, half_width: 0.0001, category: method, source: Таблица атомных масс ИЮПАК.}
  - symbol: V
    value: 18.64
    unit: мл
    name: Объем NaOH, израсходованный на титрование
    components:
      - {name: Калибровка, distribution: triangular, half_width: 0.03, category: equipment, source: Допуск изготовителя.}
      - {name: Температура, distribution: normal, expanded: 19*2.1e-4*3, probability: 0.95, category: environment}
